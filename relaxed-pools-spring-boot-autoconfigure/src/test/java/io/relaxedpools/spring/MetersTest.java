package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.await;
import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.relaxedpools.spring.internal.task.TimingSampler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.springframework.aop.interceptor.AsyncUncaughtExceptionHandler;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.core.task.TaskRejectedException;
import org.springframework.scheduling.annotation.AsyncConfigurer;

class MetersTest {
    private static final ApplicationContextRunner METERED = Apps.metered();

    @Test
    void bootsMetersHaveTheNameTagAloneAndOursTheAlgorithmToo() {
        METERED.run(context -> {
            Map<String, List<Tag>> tags = new HashMap<>();
            context.getBean(MeterRegistry.class)
                    .forEachMeter(meter ->
                            tags.put(meter.getId().getName(), meter.getId().getTags()));
            Tag name = Tag.of("name", "applicationTaskExecutor");
            for (String meter : "completed active queued queue.remaining pool.size pool.core pool.max".split(" ", 0)) {
                assertThat(tags.get("executor." + meter)).as(meter).containsExactly(name);
            }
            for (String meter :
                    "wait run rejected failed steals cas.failures size k stuck workers.target".split(" ", 0)) {
                assertThat(tags.get("relaxed.pool." + meter))
                        .as(meter)
                        .containsExactly(Tag.of("algorithm", "salsa"), name);
            }
        });
    }

    @Test
    void gaugesAndCountersFollowTheExecutor() {
        METERED.withPropertyValues("relaxed.pool.workers=1", "relaxed.pool.capacity=3")
                .run(context -> {
                    RelaxedTaskExecutor executor = executor(context);
                    try (Apps.Gate gate = new Apps.Gate()) {
                        executor.execute(gate);
                        gate.awaitArrivals(1);
                        executor.execute(gate);
                        executor.execute(gate);
                        assertThat(value(context, "executor.active")).isEqualTo(1);
                        assertThat(value(context, "executor.pool.size")).isEqualTo(1);
                        assertThat(value(context, "executor.queued")).isEqualTo(2);
                        assertThat(value(context, "relaxed.pool.size")).isEqualTo(2);
                        assertThat(value(context, "executor.queue.remaining")).isEqualTo(1);
                        executor.execute(gate);
                        assertThatThrownBy(() -> executor.execute(gate)).isInstanceOf(TaskRejectedException.class);
                        assertThat(value(context, "relaxed.pool.rejected")).isEqualTo(1);
                    }
                    await().until(() -> value(context, "executor.completed") == 4);
                    executor.getRelaxedExecutor().resize(2, 5);
                    assertThat(value(context, "executor.pool.core")).isEqualTo(2);
                    assertThat(value(context, "executor.pool.max")).isEqualTo(5);
                });
    }

    @Test
    void timersTellWaitingFromRunning() {
        METERED.run(context -> {
            executor(context).stop();
            executor(context).execute(() -> {});
            Thread.sleep(30);
            executor(context).start();
            get(executor(context).submit(() -> {
                Thread.sleep(20);
                return null;
            }));
            await().until(() -> value(context, "relaxed.pool.run") == 2);
            MeterRegistry registry = context.getBean(MeterRegistry.class);
            assertThat(registry.get("relaxed.pool.wait").timer().totalTime(TimeUnit.MILLISECONDS))
                    .isGreaterThanOrEqualTo(29);
            assertThat(registry.get("relaxed.pool.run").timer().totalTime(TimeUnit.MILLISECONDS))
                    .isGreaterThanOrEqualTo(19);
        });
    }

    @Test
    void timingSamplesUnderLoadThenTimesEveryTaskAgainWithoutAThread() {
        METERED.withPropertyValues("relaxed.pool.thread-name-prefix=sampled-").run(context -> {
            RelaxedTaskExecutor executor = executor(context);
            int burst = 300_000;
            for (int i = 0; i < burst; i++) {
                executor.execute(() -> {});
            }
            await().until(() -> value(context, "executor.completed") == burst);
            long timed = value(context, "relaxed.pool.run");
            assertThat(timed).isBetween((long) TimingSampler.BUDGET, burst - 1L);

            await().until(() -> Thread.getAllStackTraces().keySet().stream()
                    .noneMatch(thread -> thread.getName().startsWith("sampled-watch")));
            // The burst's last tasks may have used up part of the present window's budget.
            Thread.sleep(110);
            for (int i = 0; i < 500; i++) {
                executor.execute(() -> {});
            }
            await().until(() -> value(context, "executor.completed") == burst + 500);
            assertThat(value(context, "relaxed.pool.run")).isEqualTo(timed + 500);
            assertThat(value(context, "relaxed.pool.wait")).isEqualTo(timed + 500);
        });
    }

    @Test
    void everyKindOfFailureCountsOnceOnItsOwnExecutorAndStillReachesTheUsersHandler() {
        List<Throwable> handled = new CopyOnWriteArrayList<>();
        AsyncConfigurer configurer = new AsyncConfigurer() {
            @Override
            public AsyncUncaughtExceptionHandler getAsyncUncaughtExceptionHandler() {
                return (failure, method, arguments) -> handled.add(failure);
            }
        };
        METERED.withBean(AsyncConfigurer.class, () -> configurer)
                .withPropertyValues("relaxed.executors.mail.workers=1")
                .run(context -> {
                    Apps.Jobs jobs = context.getBean(Apps.Jobs.class);
                    Runnable failing = () -> {
                        throw new IllegalStateException("expected by the test");
                    };
                    jobs.run(failing);
                    jobs.mail(failing);
                    jobs.run(() -> {});
                    executor(context).execute(failing);
                    assertThatThrownBy(() -> get(jobs.call(Executors.callable(failing))))
                            .isInstanceOf(ExecutionException.class);
                    assertThatThrownBy(() -> get(jobs.callPlain(Executors.callable(failing))))
                            .isInstanceOf(ExecutionException.class);

                    await().until(() -> handled.size() == 2 && value(context, "executor.completed") == 5);
                    assertThat(value(context, "relaxed.pool.failed")).isEqualTo(4);
                    assertThat(value(context, "relaxed.pool.failed", "mail")).isEqualTo(1);
                });
    }

    @Test
    void lazyInitialisationKeepsTheMeters() {
        METERED.withInitializer(context ->
                        context.addBeanFactoryPostProcessor(new LazyInitializationBeanFactoryPostProcessor()))
                .withPropertyValues("relaxed.executors.mail.workers=3", "relaxed.queues.events.capacity=5")
                .run(context -> {
                    assertThat(value(context, "executor.pool.core")).isGreaterThanOrEqualTo(8);
                    assertThat(value(context, "executor.pool.core", "mail")).isEqualTo(3);
                    assertThat(value(context, "relaxed.pool.size", "events")).isZero();
                });
    }

    @Test
    void aBuiltExecutorHasMetersUntilItIsClosed() {
        METERED.run(context -> {
            RelaxedPoolBuilder builder = context.getBean(RelaxedPoolBuilder.class);
            for (int workers = 1; workers <= 2; workers++) {
                try (RelaxedTaskExecutor built = builder.workers(workers).buildExecutor("built")) {
                    assertThat(value(context, "executor.pool.core", built.getName()))
                            .isEqualTo(workers);
                }
                assertThat(context.getBean(MeterRegistry.class).getMeters())
                        .noneMatch(meter -> "built".equals(meter.getId().getTag("name")));
            }
        });
    }

    @Test
    void theMetersPageListsExactlyTheMetersThereAre() throws IOException {
        List<String> listed = Pattern.compile("(?m)^\\| `([a-z.]+)` \\|")
                .matcher(Files.readString(Path.of("../docs/meters.md")))
                .results()
                .map(match -> match.group(1))
                .filter(name -> name.contains("."))
                .toList();
        METERED.withPropertyValues("relaxed.pool.fair=true").run(context -> {
            Apps.asyncThread(context);
            assertThat(context.getBean(MeterRegistry.class).getMeters().stream()
                            .map(meter -> meter.getId().getName())
                            .distinct())
                    .containsExactlyInAnyOrderElementsOf(listed);
        });
    }

    static long value(ApplicationContext context, String meter) {
        return value(context, meter, "applicationTaskExecutor");
    }

    /** Returns a gauge's value, or a counter's or timer's count. */
    static long value(ApplicationContext context, String meter, String pool) {
        return (long) context.getBean(MeterRegistry.class)
                .get(meter)
                .tag("name", pool)
                .meter()
                .measure()
                .iterator()
                .next()
                .getValue();
    }
}
