package io.relaxedpools.bench.load;

import io.relaxedpools.bench.load.BootApplication.ContextDecorator;
import io.relaxedpools.bench.load.BootApplication.Service;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import org.springframework.context.ConfigurableApplicationContext;

/** Calls of a void {@code @Async} method in a {@link BootApplication}. */
final class AsyncLoad implements Load {
    /** Smaller than for tiny tasks, since each waiting call holds several of Spring's objects. */
    private static final int BATCH = 1024;

    private final ConfigurableApplicationContext context;
    private final Submitters submitters;

    private AsyncLoad(String name, Shape shape, BiConsumer<Service, Completions> call) {
        context = BootApplication.start(name, shape.takers());
        Service service = context.getBean(Service.class);
        Completions completions = new Completions(BATCH, shape.takers(), false);
        submitters = new Submitters(shape.givers(), completions, () -> {
            for (int i = 0; i < BATCH; i++) {
                call.accept(service, completions);
            }
        });
    }

    static Load plain(String name, Shape shape) {
        return new AsyncLoad(name, shape, Service::call);
    }

    /** Calls with a timeout, on keys drawn at random. */
    static Load keyed(String name, Shape shape) {
        Object[] keys = KeyedExecutors.keys(1_000);
        return new AsyncLoad(
                name,
                shape,
                (service, completions) ->
                        service.keyed(keys[ThreadLocalRandom.current().nextInt(keys.length)], completions));
    }

    /** Callers of a decorated method that returns a future. Each joins after so many calls. */
    static Load joining(String name, Shape shape, int calls, boolean virtualCallers) {
        ConfigurableApplicationContext context = BootApplication.start(name, shape.takers(), ContextDecorator.class);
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
