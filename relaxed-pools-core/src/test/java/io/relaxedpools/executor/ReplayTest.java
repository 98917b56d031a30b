package io.relaxedpools.executor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.relaxedpools.internal.sizing.Play;
import io.relaxedpools.internal.sizing.Scenario;
import io.relaxedpools.internal.sizing.Scenario.Event;
import io.relaxedpools.internal.sizing.Scenario.Kind;
import io.relaxedpools.internal.sizing.Scenario.Limit;
import io.relaxedpools.internal.sizing.Scenario.Load;
import io.relaxedpools.internal.sizing.Scenario.Service;
import io.relaxedpools.internal.sizing.ServiceModel;
import io.relaxedpools.internal.sizing.ServiceModel.Answer;
import io.relaxedpools.internal.spi.Engine;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Checks the simulation of {@code workers: auto} against real threads and real time, and so needs an idle machine. */
@Tag("thorough")
class ReplayTest extends ExecutorFixture {
    private static final double SECONDS = 15;

    private record Options(@Nullable Object key, Engine.@Nullable Group group, Engine.@Nullable Limits limits)
            implements Engine.Call {
        @Override
        public Engine.Style style() {
            return Engine.Style.INTERRUPTIBLE;
        }
    }

    static Stream<Named<Scenario>> scenarios() {
        return Stream.of(
                scenario("timeouts", 0.3, Limit.NONE, 1, Load.of(200, 1).withTimeout(1), Event.NONE),
                scenario("a hang", 0.05, Limit.REFUSES, 32, Load.of(1_000, 1), new Event(Kind.HANG, 4, 8, 1)),
                scenario("an outage", 0.05, Limit.QUEUE, 20, Load.of(600, 1), new Event(Kind.OUTAGE, 4, 8, 1)),
                scenario("bursts", 0.05, Limit.REFUSES, 32, Load.of(400, 1_000), Event.NONE),
                scenario("keys", 0.02, Limit.KNEE, 16, Load.of(1_500, 1).withKeys(30), Event.NONE));
    }

    private static Named<Scenario> scenario(
            String name, double latency, Limit limit, int scale, Load load, Event event) {
        return Named.of(
                name, new Scenario(1, SECONDS, new Service(latency, 0.6, limit, scale, 2, 0, 0.001), load, event));
    }

    @ParameterizedTest
    @MethodSource("scenarios")
    void asManyCallsSucceedAsInTheSimulation(Scenario scenario) {
        long eight = replay(scenario, builder(SALSA).workers(8), false);
        long auto = replay(scenario, builder(SALSA).autoWorkers(), false);
        long grouped = replay(scenario, builder(SALSA).autoWorkers().fair(), true);
        long simulatedEight = Play.fixed(scenario, 8).successes();
        long simulated = Play.auto(scenario).successes();
        System.out.printf(
                "sizing: eight %d, simulated %d; auto %d, as a group %d, simulated %d%n",
                eight, simulatedEight, auto, grouped, simulated);
        assertThat(eight).isCloseTo(simulatedEight, withinPercentage(15));
        assertThat(auto).isCloseTo(simulated, withinPercentage(25));
        assertThat(grouped).isCloseTo(simulated, withinPercentage(25));
    }

    private long replay(Scenario scenario, RelaxedExecutorBuilder builder, boolean grouped) {
        RelaxedExecutor executor = build(builder);
        Engine engine = engineOf(executor);
        Load load = scenario.load();
        Engine.Group group = grouped ? engine.group(Engine.Rules.of("calls")) : null;
        Engine.Limits limits = load.timeout() == 0
                ? null
                : engine.limits(Duration.ofNanos((long) (load.timeout() * 1e9)), null, "A call", "a replay");
        ServiceModel service = new ServiceModel(scenario);
        SplittableRandom arrivals = new SplittableRandom(scenario.seed() + 1);
        LongAdder succeeded = new LongAdder();
        long start = System.nanoTime();
        Callable<Boolean> call = () -> {
            Answer answer = service.call((System.nanoTime() - start) / 1e9);
            TimeUnit.MICROSECONDS.sleep((long) (answer.seconds() * 1e6));
            if (!answer.succeeds()) {
                throw new IllegalStateException("refused");
            }
            succeeded.increment();
            return true;
        };
        for (double due = 0; due < scenario.seconds(); ) {
            parkUntil(start, due);
            due += scenario.gap(arrivals);
            for (int i = 0; i < load.burst(); i++) {
                Object key = load.keys() == 0 ? null : arrivals.nextInt(load.keys());
                Engine.Task<Boolean> task = engine.newTask(call, new Options(key, group, limits));
                executor.execute(task.entry(task, false));
            }
        }
        parkUntil(start, scenario.seconds());
        long count = succeeded.sum();
        executor.shutdownNow();
        return count;
    }

    private static void parkUntil(long start, double seconds) {
        long due = start + (long) (seconds * 1e9);
        while (due - System.nanoTime() > 0) {
            LockSupport.parkNanos(due - System.nanoTime());
        }
    }
}
