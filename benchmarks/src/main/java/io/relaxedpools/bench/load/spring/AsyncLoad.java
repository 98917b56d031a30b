package io.relaxedpools.bench.load.spring;

import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.contenders.KeyedExecutors;
import io.relaxedpools.bench.load.contenders.PlainService;
import io.relaxedpools.bench.load.executor.JoinLoad;
import io.relaxedpools.bench.load.executor.LatencyLoad;
import io.relaxedpools.bench.load.harness.Completions;
import io.relaxedpools.bench.load.harness.Counters;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Submitters;
import io.relaxedpools.bench.load.harness.Team;
import io.relaxedpools.bench.load.spring.BootApplication.ContextDecorator;
import io.relaxedpools.bench.load.spring.BootApplication.Service;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.springframework.context.ConfigurableApplicationContext;

/** Calls of a void {@code @Async} method in a {@link BootApplication}. */
public final class AsyncLoad implements Load {
    /** Smaller than for tiny tasks, since each waiting call holds several of Spring's objects. */
    private static final int BATCH = 1024;

    private final ConfigurableApplicationContext context;
    private final Submitters submitters;

    private AsyncLoad(ConfigurableApplicationContext context, Shape shape, Consumer<Completions> call) {
        this.context = context;
        Completions completions = new Completions(BATCH, shape.takers(), false);
        submitters = new Submitters(shape.givers(), completions, () -> {
            for (int i = 0; i < BATCH; i++) {
                call.accept(completions);
            }
        });
    }

    public static Load plain(String name, Shape shape, boolean fair) {
        ConfigurableApplicationContext context = BootApplication.start(name, shape.takers(), fair);
        return new AsyncLoad(context, shape, context.getBean(Service.class)::call);
    }

    /** A thousand calls a second. */
    public static Load paced(String name, Shape shape) {
        ConfigurableApplicationContext context = BootApplication.start(name, shape.takers(), false);
        return LatencyLoad.warmedUp(
                new PlainService(context.getBean(Service.class)::run, context::close), shape, false, 1_000);
    }

    /** Calls with a timeout, on keys drawn at random. */
    public static Load keyed(String name, Shape shape) {
        ConfigurableApplicationContext context = BootApplication.start(name, shape.takers(), false);
        Service service = context.getBean(Service.class);
        Object[] keys = KeyedExecutors.keys(1_000);
        return new AsyncLoad(
                context,
                shape,
                completions -> service.keyed(keys[ThreadLocalRandom.current().nextInt(keys.length)], completions));
    }

    /** Calls under {@code fair}, of methods drawn at random. */
    public static Load hundredMethods(String name, Shape shape) {
        ConfigurableApplicationContext context =
                BootApplication.start(name, shape.takers(), true, HundredMethods.beans());
        List<HundredMethods.Ten> beans =
                List.copyOf(context.getBeansOfType(HundredMethods.Ten.class).values());
        return new AsyncLoad(context, shape, completions -> {
            int method = ThreadLocalRandom.current().nextInt(100);
            HundredMethods.CALLS.get(method % 10).accept(beans.get(method / 10), completions);
        });
    }

    /** Callers of a decorated method that returns a future. Each joins after so many calls. */
    public static Load joining(String name, Shape shape, int calls, boolean virtualCallers) {
        ConfigurableApplicationContext context =
                BootApplication.start(name, shape.takers(), false, ContextDecorator.class);
        Service service = context.getBean(Service.class);
        Team team;
        if (virtualCallers) {
            Executor threads = Contenders.executor(Contenders.VIRTUAL, shape.givers());
            team = new Team(shape.givers(), (member, body) -> threads.execute(body));
        } else {
            team = new Team(shape.givers());
        }
        return new JoinLoad(
                team,
                calls,
                1,
                value -> {
                    BootApplication.CONTEXT.set(1);
                    return service.add(value);
                },
                context::close);
    }

    @Override
    public Map<Metric, Double> round(long nanos) throws InterruptedException {
        return submitters.round(nanos, new Counters());
    }

    @Override
    public void close() {
        submitters.close();
        context.close();
    }
}
