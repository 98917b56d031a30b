package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.APP;
import static io.relaxedpools.spring.Apps.PLAIN;
import static io.relaxedpools.spring.Apps.await;
import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.springframework.beans.factory.support.DefaultSingletonBeanRegistry;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.core.task.TaskRejectedException;

/** Closing with Boot's virtual threads, where the last task has started by the time that the last phase looks. */
@EnabledForJreRange(min = JRE.JAVA_21)
class VirtualThreadClosingTest {
    private static final String SWITCH = "spring.threads.virtual.enabled=true";
    /** Longer than closing waits for a running task. */
    private static final Duration BEYOND_THE_MOMENT = Duration.ofMillis(1200);

    private static final ApplicationContextRunner ONE_WORKER =
            APP.withPropertyValues(SWITCH, "relaxed.pool.workers=1").withBean(Component.class);

    @Test
    void aTaskThatWaitedWhenClosingBeganCanStillSubmit() {
        ONE_WORKER.run(context -> {
            Component component = component(context);
            RelaxedTaskExecutor executor = executor(context);
            executor.stop();
            executor.execute(component.late(() -> executor.execute(component::use)));
            context.close();
            assertThat(component.usesWhenDestroyed).isEqualTo(1);
        });
    }

    @Test
    void soCanOneThatAComponentSubmitsAsItStops() {
        ONE_WORKER.run(context -> {
            Component component = component(context);
            Executor executor = executor(context);
            component.onStop = () -> executor.execute(component.late(() -> executor.execute(component::use)));
            context.close();
            assertThat(component.usesWhenDestroyed).isEqualTo(1);
        });
    }

    @Test
    void whatItSubmitsIsWaitedForLikeAnyTaskThatHasNotStarted() {
        ONE_WORKER.run(context -> {
            Component component = component(context);
            RelaxedTaskExecutor executor = executor(context);
            executor.stop();
            executor.execute(component.late(() -> {
                executor.execute(() -> component.useAfter(BEYOND_THE_MOMENT));
                executor.execute(component::use);
            }));
            context.close();
            assertThat(component.usesWhenDestroyed).isEqualTo(2);
        });
    }

    @Test
    void whatItSubmitsToAnotherExecutorRunsBeforeBeansAreDestroyed() {
        ONE_WORKER.withPropertyValues("relaxed.executors.mail.workers=1").run(context -> {
            Component component = component(context);
            Executor mail = context.getBean("mail", Executor.class);
            executor(context).stop();
            executor(context)
                    .execute(component.late(() -> mail.execute(() -> component.useAfter(Duration.ofMillis(200)))));
            context.close();
            assertThat(component.usesWhenDestroyed).isEqualTo(1);
        });
    }

    @Test
    void aTaskThatRanBeforeClosingBeganIsNotWaitedForAsOnBoot() {
        for (ApplicationContextRunner app :
                List.of(PLAIN.withPropertyValues(SWITCH).withBean(Component.class), ONE_WORKER)) {
            app.run(context -> {
                Component component = component(context);
                AsyncTaskExecutor executor = context.getBean("applicationTaskExecutor", AsyncTaskExecutor.class);
                Future<?> task = executor.submit(component.late(() -> executor.execute(component::use)));
                get(component.taskBegan);
                context.close();
                component.closed = true;
                assertThatThrownBy(() -> get(task)).hasCauseInstanceOf(TaskRejectedException.class);
            });
        }
    }

    @Test
    void aTaskThatFeedsAnotherExecutorAndSubmitsItselfAgainDoesNotHoldClosing() {
        APP.withPropertyValues(
                        SWITCH, "relaxed.executors.mail.workers=1", "spring.lifecycle.timeout-per-shutdown-phase=1h")
                .run(context -> {
                    RelaxedTaskExecutor executor = executor(context);
                    Executor mail = context.getBean("mail", Executor.class);
                    executor.stop();
                    executor.execute(new Runnable() {
                        @Override
                        public void run() {
                            LockSupport.parkNanos(10_000_000);
                            try {
                                mail.execute(() -> LockSupport.parkNanos(3_000_000));
                                executor.execute(this);
                            } catch (TaskRejectedException e) {
                                // It has closed.
                            }
                        }
                    });
                    try {
                        get(CompletableFuture.runAsync(context::close));
                        await().until(executor.getRelaxedExecutor()::isTerminated);
                    } finally {
                        var unused = executor.getRelaxedExecutor().shutdownNow();
                    }
                });
    }

    /** Has it destroyed before the executors, as their users are. A dependency would stop it in their phase. */
    private static Component component(ConfigurableApplicationContext context) {
        Component component = context.getBean(Component.class);
        ((DefaultSingletonBeanRegistry) context.getBeanFactory())
                .registerDisposableBean("user", () -> component.usesWhenDestroyed = component.uses.get());
        return component;
    }

    /** Stops in phase 0, once the {@link #late} task has begun. */
    static final class Component implements SmartLifecycle {
        private final CompletableFuture<Void> taskBegan = new CompletableFuture<>();
        private final CompletableFuture<Thread> closer = new CompletableFuture<>();
        private final AtomicInteger uses = new AtomicInteger();
        private Runnable onStop = () -> {};
        private volatile boolean closed;
        private int usesWhenDestroyed = -1;

        /** Returns a task that acts when closing next waits for anything after this has stopped, or has ended. */
        Runnable late(Runnable action) {
            return () -> {
                taskBegan.complete(null);
                Thread thread = closer.join();
                await().until(() -> closed || thread.getState() == Thread.State.TIMED_WAITING);
                action.run();
            };
        }

        void use() {
            uses.incrementAndGet();
        }

        void useAfter(Duration delay) {
            try {
                Thread.sleep(delay.toMillis());
            } catch (InterruptedException e) {
                throw new IllegalStateException(e);
            }
            use();
        }

        @Override
        public void start() {}

        @Override
        public void stop() {
            onStop.run();
            await().until(taskBegan::isDone);
            closer.complete(Thread.currentThread());
        }

        @Override
        public boolean isRunning() {
            return !closer.isDone();
        }

        @Override
        public int getPhase() {
            return 0;
        }
    }
}
