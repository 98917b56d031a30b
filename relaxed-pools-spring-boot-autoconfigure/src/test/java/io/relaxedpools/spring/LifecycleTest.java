package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.APP;
import static io.relaxedpools.spring.Apps.await;
import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.spring.internal.task.ManagedExecutor;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.ApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.support.DefaultLifecycleProcessor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.TaskRejectedException;

@ExtendWith(OutputCaptureExtension.class)
class LifecycleTest {
    private static final ApplicationContextRunner ONE_WORKER = APP.withPropertyValues("relaxed.pool.workers=1");

    @Test
    void stopPausesAndStartResumes() {
        APP.run(context -> {
            assertThat(Apps.asyncThread(context)).startsWith("relaxed-");
            context.stop();
            assertThat(executor(context).isRunning()).isFalse();
            Future<String> task = executor(context).submit(() -> "ran");
            assertThat(executor(context).getRelaxedExecutor().awaitQuiescence(Apps.PATIENCE))
                    .isTrue();
            assertThat(task).isNotDone();
            context.start();
            assertThat(get(task)).isEqualTo("ran");
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void closingRunsEveryAcceptedTaskBeforeComponentsStopOrAreDestroyed(boolean lazy) {
        ApplicationContextRunner app = lazy
                ? ONE_WORKER.withInitializer(context ->
                        context.addBeanFactoryPostProcessor(new LazyInitializationBeanFactoryPostProcessor()))
                : ONE_WORKER;
        app.withBean(Ledger.class).run(context -> {
            Ledger ledger = context.getBean(Ledger.class);
            executor(context).stop();
            for (int i = 0; i < 50; i++) {
                context.getBean(Apps.Jobs.class).run(ledger::slowlyCount);
            }
            context.close();
            assertThat(ledger.whenStopped).isEqualTo(50);
            assertThat(ledger.whenDestroyed)
                    .as("with the task that stop() submitted")
                    .isEqualTo(51);
        });
    }

    /** Spring stops such a component in the executor's phase, and then waits for one callback too few. */
    @ParameterizedTest
    @ValueSource(strings = {"spring.lifecycle.timeout-per-shutdown-phase=1h", "relaxed.pool.shutdown-timeout=1h"})
    void aComponentThatInjectsTheExecutorStopsFirstAndCostsNoTask(String limit) {
        ONE_WORKER
                .withPropertyValues(limit)
                .withBean(Poller.class)
                .withBean(Ledger.class)
                .run(context -> {
                    Ledger ledger = context.getBean(Ledger.class);
                    for (int i = 0; i < 200; i++) {
                        executor(context).execute(ledger::slowlyCount);
                    }
                    Poller poller = context.getBean(Poller.class);
                    try {
                        get(CompletableFuture.runAsync(context::close));
                    } finally {
                        poller.stop();
                    }
                    assertThat(ledger.whenStopped).isEqualTo(200);
                    assertThat(ledger.whenDestroyed).isEqualTo(201);
                });
    }

    @Test
    void theShutdownTimeoutFreesSuchAComponentIfItWaitsForATask() {
        APP.withPropertyValues("relaxed.pool.shutdown-timeout=50ms")
                .withBean(Poller.class)
                .run(context -> {
                    CountDownLatch never = new CountDownLatch(1);
                    CompletableFuture<Boolean> hung =
                            executor(context).submitCompletable(() -> never.await(1, TimeUnit.HOURS));
                    context.getBean(Poller.class).onStop = hung.exceptionally(stopped -> true)::join;
                    try {
                        get(CompletableFuture.runAsync(context::close));
                        assertThat(hung).isCompletedExceptionally();
                    } finally {
                        never.countDown();
                    }
                });
    }

    @Test
    void aLongerLimitOfTheApplicationsOwnLifecycleProcessorHolds() {
        DefaultLifecycleProcessor processor = new DefaultLifecycleProcessor();
        processor.setTimeoutForShutdownPhase(ManagedExecutor.PHASE, Apps.PATIENCE.toMillis());
        ONE_WORKER
                .withPropertyValues("spring.lifecycle.timeout-per-shutdown-phase=1ms")
                .withBean("lifecycleProcessor", DefaultLifecycleProcessor.class, () -> processor)
                .withBean(Ledger.class)
                .run(context -> {
                    Ledger ledger = context.getBean(Ledger.class);
                    executor(context).stop();
                    for (int i = 0; i < 50; i++) {
                        executor(context).execute(ledger::slowlyCount);
                    }
                    context.close();
                    assertThat(ledger.whenStopped).isEqualTo(50);
                });
    }

    @Test
    void closingAStoppedContextRunsItsTasksToo() {
        ONE_WORKER.withBean(Ledger.class).run(context -> {
            Ledger ledger = context.getBean(Ledger.class);
            context.stop();
            executor(context).execute(ledger::slowlyCount);
            context.close();
            assertThat(ledger.whenDestroyed).isEqualTo(2);
        });
    }

    @Test
    void drainingTasksCanSubmitToEachOthersExecutors() {
        ONE_WORKER.withPropertyValues("relaxed.executors.mail.workers=1").run(context -> {
            List<Executor> both = List.of(executor(context), context.getBean("mail", Executor.class));
            AtomicInteger hops = new AtomicInteger();
            executor(context).stop();
            executor(context).execute(new Runnable() {
                @Override
                public void run() {
                    int hop = hops.incrementAndGet();
                    if (hop < 2000) {
                        both.get(hop % 2).execute(this);
                    }
                }
            });
            context.close();
            assertThat(hops).hasValue(2000);
        });
    }

    @Test
    void anotherContextsClosingIsIgnored() {
        APP.run(parent -> {
            executor(parent).stop();
            new ApplicationContextRunner()
                    .withParent(parent)
                    .run(child -> assertThat(child).hasNotFailed());
            assertThat(executor(parent).isRunning()).isFalse();
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void afterTheTimeoutEveryFutureIsSettledAndTheLossIsLogged(boolean decorated, CapturedOutput log) {
        ApplicationContextRunner app =
                decorated ? APP.withBean(TaskDecorator.class, () -> task -> () -> task.run()) : APP;
        app.withPropertyValues("relaxed.pool.workers=2", "relaxed.pool.shutdown-timeout=50ms")
                .run(context -> {
                    try (Apps.Gate gate = new Apps.Gate()) {
                        Apps.Jobs jobs = context.getBean(Apps.Jobs.class);
                        CountDownLatch started = new CountDownLatch(1);
                        CountDownLatch interrupted = new CountDownLatch(1);
                        Future<?> deaf = jobs.call(Executors.callable(gate));
                        Future<?> heedful = jobs.call(() -> {
                            started.countDown();
                            try {
                                return new CountDownLatch(1).await(1, TimeUnit.HOURS);
                            } finally {
                                interrupted.countDown();
                            }
                        });
                        gate.awaitArrivals(1);
                        await().until(() -> started.getCount() == 0);
                        List<Future<?>> queued = List.of(jobs.call(() -> 1), jobs.callPlain(() -> 2));
                        jobs.run(() -> {});

                        context.close();

                        assertThat(queued).allMatch(Future::isCancelled);
                        assertThat(deaf).isCancelled();
                        assertThat(heedful).isDone();
                        await().until(() -> interrupted.getCount() == 0);
                        assertThat(log).containsOnlyOnce("3 tasks did not run, and 2 were interrupted");
                        assertThat(log)
                                .contains("Not run: 1 of Jobs.call, 1 of Jobs.callPlain, 1 of Jobs.run. Interrupted: ");
                    }
                });
    }

    @Test
    void theCallbackOfAFutureThatClosingCancelsMayNeedALockOfTheCloser(CapturedOutput log) {
        ONE_WORKER.withPropertyValues("relaxed.pool.shutdown-timeout=10ms").run(context -> {
            Object lock = new Object();
            Thread closer = new Thread(() -> {
                synchronized (lock) {
                    context.close();
                }
            });
            try (Apps.Gate gate = new Apps.Gate()) {
                executor(context).execute(gate);
                gate.awaitArrivals(1);
                CompletableFuture<Boolean> calledBack = executor(context)
                        .submitCompletable(() -> false)
                        .exceptionally(cancelled -> {
                            synchronized (lock) {
                                return true;
                            }
                        });
                closer.start();
                assertThat(get(calledBack)).isTrue();
                await().untilAsserted(() -> assertThat(log).contains("1 tasks did not run"));
            } finally {
                closer.interrupt();
            }
        });
    }

    @Test
    void aTaskCanCloseItsOwnContext(CapturedOutput log) {
        ONE_WORKER.withPropertyValues("relaxed.pool.shutdown-timeout=1h").run(context -> {
            RelaxedTaskExecutor executor = executor(context);
            get(executor.submit(context::close));
            await().until(executor.getRelaxedExecutor()::isTerminated);
            assertThat(log).doesNotContain("did not run");
        });
    }

    @Test
    void closingFromATaskDoesNotWaitForOneThatNeedsItsWorker(CapturedOutput log) {
        ONE_WORKER.withPropertyValues("relaxed.pool.shutdown-timeout=1h").run(context -> {
            RelaxedTaskExecutor executor = executor(context);
            CompletableFuture<String> next = new CompletableFuture<>();
            Future<?> closed = executor.submit(() -> {
                executor.execute(() -> next.complete("ran"));
                context.close();
            });
            try {
                get(closed);
                assertThat(get(next)).isEqualTo("ran");
            } finally {
                closed.cancel(true);
            }
            assertThat(log).contains("closed by one of its own tasks, and 1 tasks cannot start");
        });
    }

    @ParameterizedTest
    @EnumSource(Overload.class)
    void afterClosingEveryPolicyRejects(Overload overload) {
        APP.withPropertyValues("relaxed.pool.capacity=1", "relaxed.pool.overload=" + overload)
                .run(context -> {
                    RelaxedTaskExecutor executor = executor(context);
                    context.close();
                    assertThatThrownBy(() -> executor.execute(() -> {}))
                            .isInstanceOf(TaskRejectedException.class)
                            .hasMessageContainingAll("applicationTaskExecutor", "shut down");
                });
    }

    @Test
    void aClosedContextLeavesNoThreadAndItsClassLoaderIsCollectable() {
        WeakReference<ClassLoader> loader = runAndClose();
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().startsWith("mortal-"));
        await().until(() -> {
            System.gc();
            return loader.get() == null;
        });
    }

    private static WeakReference<ClassLoader> runAndClose() {
        ClassLoader loader = new ClassLoader(LifecycleTest.class.getClassLoader()) {};
        AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
        context.setClassLoader(loader);
        TestPropertyValues.of("relaxed.pool.thread-name-prefix=mortal-", "relaxed.pool.stuck-after=1m")
                .applyTo(context);
        context.register(RelaxedPoolsAutoConfiguration.class);
        context.refresh();
        context.getBean("relaxedPoolMeters", MeterBinder.class).bindTo(new SimpleMeterRegistry());
        RelaxedTaskExecutor executor = executor(context);
        Set<ClassLoader> seen = ConcurrentHashMap.newKeySet();
        for (int i = 0; i < 20_000; i++) {
            executor.execute(() -> seen.add(Thread.currentThread().getContextClassLoader()));
        }
        context.close();
        assertThat(seen).containsExactly(loader);
        return new WeakReference<>(loader);
    }

    /** Holds a worker from its start to its stop. */
    static final class Poller implements SmartLifecycle {
        private final Executor executor;
        private final Apps.Gate gate = new Apps.Gate();
        private volatile boolean running;
        private Runnable onStop = () -> {};

        Poller(@Qualifier("applicationTaskExecutor") Executor executor) {
            this.executor = executor;
        }

        @Override
        public void start() {
            running = true;
            executor.execute(gate);
            gate.awaitArrivals(1);
        }

        @Override
        public void stop() {
            running = false;
            gate.open();
            onStop.run();
        }

        @Override
        public boolean isRunning() {
            return running;
        }

        @Override
        public int getPhase() {
            return 0;
        }
    }

    /** Stops in phase 0, as a connection factory does. */
    static final class Ledger implements SmartLifecycle, DisposableBean {
        private final AtomicInteger count = new AtomicInteger();
        private final ApplicationContext context;
        private boolean running;
        int whenStopped = -1;
        int whenDestroyed = -1;

        Ledger(ApplicationContext context) {
            this.context = context;
        }

        void slowlyCount() {
            LockSupport.parkNanos(2_000_000);
            count.incrementAndGet();
        }

        @Override
        public void start() {
            running = true;
        }

        @Override
        public void stop() {
            running = false;
            whenStopped = count.get();
            executor(context).execute(this::slowlyCount);
        }

        @Override
        public boolean isRunning() {
            return running;
        }

        @Override
        public int getPhase() {
            return 0;
        }

        @Override
        public void destroy() {
            whenDestroyed = count.get();
        }
    }
}
