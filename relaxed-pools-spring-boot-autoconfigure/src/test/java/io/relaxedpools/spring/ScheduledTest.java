package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Instant;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.scheduling.TaskScheduler;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.config.ScheduledTaskHolder;

/** Where the runs of a {@code @Scheduled} method go, and what becomes of those that are due while one lasts. */
class ScheduledTest {
    private final Runs runs = new Runs();

    static final class Runs {
        final Apps.Gate gate = new Apps.Gate();
        final Queue<String> threads = new ConcurrentLinkedQueue<>();

        void hold() {
            threads.add(Apps.threadName());
            gate.run();
        }
    }

    public static class Plain {
        final Runs runs;

        public Plain(Runs runs) {
            this.runs = runs;
        }

        @Scheduled(fixedDelay = 10)
        public void run() {
            runs.hold();
        }
    }

    public static class Overlapping extends Plain {
        public Overlapping(Runs runs) {
            super(runs);
        }

        @Async
        @Scheduled(fixedDelay = 10)
        @Override
        public void run() {
            runs.hold();
        }
    }

    public static class Keyed extends Plain {
        public Keyed(Runs runs) {
            super(runs);
        }

        @Async
        @Scheduled(fixedDelay = 10)
        @RelaxedTask(key = "'report'")
        @Override
        public void run() {
            runs.hold();
        }
    }

    private ApplicationContextRunner app(Class<? extends Plain> job) {
        return Apps.metered()
                .withUserConfiguration(Apps.Scheduling.class, job)
                .withBean(Runs.class, () -> runs)
                .withPropertyValues("relaxed.pool.workers=4", "spring.task.scheduling.pool.size=2");
    }

    @Test
    void aScheduledMethodRunsOnBootsSchedulerOneRunAtATime() {
        app(Plain.class).run(context -> {
            try (Apps.Gate gate = runs.gate) {
                gate.awaitArrivals(1);
                // The scheduler's other thread would start any run that was due sooner first.
                Apps.get(context.getBean(TaskScheduler.class)
                        .schedule(() -> {}, Instant.now().plusMillis(100)));
                assertThat(runs.threads).singleElement().asString().startsWith("scheduling-");
            }
        });
    }

    @Test
    void withAsyncItsRunsOverlapOnThePoolEvenAtAFixedDelay() {
        app(Overlapping.class).run(context -> {
            try (Apps.Gate gate = runs.gate) {
                gate.awaitArrivals(3);
                assertThat(runs.threads).allMatch(thread -> thread.startsWith("relaxed-"));
            }
        });
    }

    @Test
    void withAKeyTheyQueueAndRunLater() {
        app(Keyed.class).run(context -> {
            try (Apps.Gate gate = runs.gate) {
                gate.awaitArrivals(1);
                await().until(() -> context.getBean(MeterRegistry.class)
                                .get("executor.queued")
                                .gauge()
                                .value()
                        >= 5);
                assertThat(runs.threads).singleElement().asString().startsWith("relaxed-");
                context.getBean(ScheduledTaskHolder.class).getScheduledTasks().forEach(task -> task.cancel(false));
            }
            await().until(() -> runs.threads.size() >= 6);
        });
    }
}
