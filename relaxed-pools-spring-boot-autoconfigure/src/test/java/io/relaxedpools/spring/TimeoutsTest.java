package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.await;
import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.get;
import static io.relaxedpools.spring.MetersTest.value;
import static io.relaxedpools.spring.MethodMetersTest.count;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.ref.WeakReference;
import java.nio.channels.spi.AbstractInterruptibleChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.TaskRejectedException;
import org.springframework.scheduling.annotation.Async;

class TimeoutsTest {
    private static ApplicationContextRunner oneWorker(String threads) {
        return Orders.app(threads).withPropertyValues("relaxed.pool.workers=1");
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void aRunningCallIsInterruptedAndNeitherItsDecoratorNorTheNextTaskIs(String threads) {
        CompletableFuture<Boolean> decoratorInterrupted = new CompletableFuture<>();
        TaskDecorator decorator = task -> () -> {
            task.run();
            decoratorInterrupted.complete(Thread.currentThread().isInterrupted());
        };
        oneWorker(threads).withBean(TaskDecorator.class, () -> decorator).run(context -> {
            Orders orders = context.getBean(Orders.class);
            Orders.Sleeper sleeper = new Orders.Sleeper();
            Future<String> slow = orders.brief(sleeper);
            get(sleeper.started);
            Future<Boolean> next = orders.patient(Thread::interrupted);

            assertTimedOut(slow, "Orders.brief timed out after 0.5s and was interrupted");
            assertThat(get(next)).isFalse();
            assertThat(get(decoratorInterrupted)).isFalse();
            assertThat(value(context, "relaxed.pool.failed")).isEqualTo(1);
            assertThat(count(context, "timeouts", "Orders.brief")).isEqualTo(1);
            assertThat(count(context, "completed", "Orders.brief")).isEqualTo(1);
            assertThat(count(context, "failed", "Orders.brief")).isZero();
        });
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void aWaitingCallNeverRunsFreesItsPlaceAndIsNoFailureOfThePool(String threads) {
        ApplicationContextRunner bare = oneWorker(threads).withPropertyValues("relaxed.pool.capacity=2", "brief=50ms");
        for (var app : List.of(bare, bare.withBean(TaskDecorator.class, () -> task -> () -> task.run()))) {
            app.run(context -> {
                Orders orders = context.getBean(Orders.class);
                AtomicInteger ran = new AtomicInteger();
                List<Future<?>> later = new ArrayList<>();
                try (Apps.Gate gate = new Apps.Gate()) {
                    executor(context).forKey("ann").execute(gate);
                    gate.awaitArrivals(1);
                    Future<?> plain = orders.brief(ran::incrementAndGet);
                    Future<?> keyed = orders.briefKeyed("ann", ran::incrementAndGet);
                    assertTimedOut(plain, "without having started");
                    assertTimedOut(keyed, "without having started");

                    later.add(orders.patient(() -> 1));
                    later.add(orders.keyed("ann", () -> 2));
                    assertThatThrownBy(() -> orders.patient(() -> 3)).isInstanceOf(TaskRejectedException.class);
                }
                for (Future<?> future : later) {
                    get(future);
                }
                assertThat(ran).hasValue(0);
                assertThat(value(context, "relaxed.pool.failed")).isZero();
                assertThat(count(context, "timeouts", "Orders.brief")).isEqualTo(1);
                assertThat(count(context, "completed", "Orders.brief")).isZero();
            });
        }
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void aRunTimeoutCountsFromTheStartAloneOrBesideATimeout(String threads) {
        oneWorker(threads).withBean(Limited.class).run(context -> {
            Limited limited = context.getBean(Limited.class);
            Future<?> alone = limited.alone(new Orders.Sleeper());
            Orders.Sleeper waited = new Orders.Sleeper();
            Future<?> beside = limited.beside(waited);
            assertTimedOut(alone, "Limited.alone timed out after running for 0.3s and was interrupted");
            assertTimedOut(beside, "Limited.beside timed out after running for 0.1s and was interrupted");
            assertThat(waited.started).isDone();
            assertTimedOut(limited.timeoutFirst(new Orders.Sleeper()), "Limited.timeoutFirst timed out after 0.1s");
        });
    }

    public static class Limited {
        @Async
        @RelaxedTask(runTimeout = "300ms")
        public Future<?> alone(Callable<?> body) throws Exception {
            return CompletableFuture.completedFuture(body.call());
        }

        @Async
        @RelaxedTask(timeout = "1h", runTimeout = "100ms")
        public Future<?> beside(Callable<?> body) throws Exception {
            return CompletableFuture.completedFuture(body.call());
        }

        @Async
        @RelaxedTask(timeout = "100ms", runTimeout = "1h")
        public Future<?> timeoutFirst(Callable<?> body) throws Exception {
            return CompletableFuture.completedFuture(body.call());
        }
    }

    @Test
    void aRejectedCallDoesNotTimeOutAsWell() {
        oneWorker("platform").withPropertyValues("relaxed.pool.capacity=0").run(context -> {
            Orders orders = context.getBean(Orders.class);
            try (Apps.Gate gate = new Apps.Gate()) {
                executor(context).execute(gate);
                assertThatThrownBy(() -> orders.briefVoid(() -> 1)).isInstanceOf(TaskRejectedException.class);
                executor(context).getRelaxedExecutor().setCapacity(1);
                assertTimedOut(orders.brief(() -> 2), "Orders.brief");
            }
            assertThat(count(context, "timeouts", "Orders.briefVoid")).isZero();
        });
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void theHandlerOfAVoidMethodGetsTheTimeoutAloneOrTheMethodsOwnFailure(String threads) {
        oneWorker(threads).run(context -> {
            Orders orders = context.getBean(Orders.class);
            List<Throwable> handled = context.getBean(Orders.Handler.class).handled;
            orders.briefVoid(new Orders.Sleeper());
            await().until(() -> !handled.isEmpty());
            orders.briefVoid(() -> {
                throw new ArithmeticException();
            });
            await().until(() -> value(context, "executor.completed") == 2);

            assertThat(handled).hasExactlyElementsOfTypes(TimeoutException.class, ArithmeticException.class);
            assertThat(value(context, "relaxed.pool.failed")).isEqualTo(2);
            assertThat(count(context, "failed", "Orders.briefVoid")).isEqualTo(1);
        });
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void aKeysNextCallWaitsForOneThatIgnoresItsInterrupt(String threads) {
        Orders.app(threads).run(context -> {
            Orders orders = context.getBean(Orders.class);
            AtomicBoolean ended = new AtomicBoolean();
            Future<Boolean> next;
            try (Apps.Gate gate = new Apps.Gate()) {
                Future<?> deaf = orders.briefKeyed("ann", () -> {
                    gate.run();
                    ended.set(true);
                });
                next = orders.keyed("ann", () -> ended.get() && !Thread.interrupted());
                assertTimedOut(deaf, "was interrupted");
                assertThat(get(orders.keyed("bob", () -> "free"))).isEqualTo("free");
                assertThat(next).isNotDone();
            }
            assertThat(get(next)).isTrue();
        });
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void aCallerThatRunsTheMethodItselfIsNotLeftInterrupted(String threads) {
        oneWorker(threads)
                .withPropertyValues("relaxed.pool.capacity=0", "relaxed.pool.overload=caller-runs")
                .run(context -> {
                    try (Apps.Gate gate = new Apps.Gate()) {
                        executor(context).execute(gate);
                        Orders.Sleeper sleeper = new Orders.Sleeper();
                        Future<String> slow = context.getBean(Orders.class).brief(sleeper);
                        assertThat(Thread.interrupted()).isFalse();
                        assertThat(sleeper.started).isCompletedWithValue(Thread.currentThread());
                        assertTimedOut(slow, "was interrupted");
                    }
                });
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void cancelInterruptsOnlyAnAnnotatedMethod(String threads) {
        oneWorker(threads).run(context -> {
            Orders.Sleeper sleeper = new Orders.Sleeper();
            Future<String> annotated = context.getBean(Orders.class).keyed("ann", sleeper);
            get(sleeper.started);
            assertThat(annotated.cancel(true)).isTrue();
            get(sleeper.interrupted);
            assertThat(annotated).isCancelled();

            CompletableFuture<Boolean> interrupted = new CompletableFuture<>();
            try (Apps.Gate gate = new Apps.Gate()) {
                Future<Boolean> plain = context.getBean(Apps.Jobs.class).call(() -> {
                    gate.run();
                    return interrupted.complete(Thread.interrupted());
                });
                gate.awaitArrivals(1);
                assertThat(plain.cancel(true)).isTrue();
            }
            assertThat(get(interrupted)).isFalse();
            assertThat(value(context, "relaxed.pool.failed")).isZero();
        });
    }

    @Test
    void aCancelledCallFreesItsPlaceOrRunsOnUntilItsTimeout() {
        oneWorker("platform").withPropertyValues("relaxed.pool.capacity=1").run(context -> {
            Orders orders = context.getBean(Orders.class);
            Orders.Sleeper sleeper = new Orders.Sleeper();
            Future<String> running = orders.brief(sleeper);
            get(sleeper.started);
            assertThat(running.cancel(false)).isTrue();
            get(sleeper.interrupted);
            await().until(() -> count(context, "timeouts", "Orders.brief") == 1);

            await().until(() -> value(context, "executor.active") == 0);
            executor(context).stop();
            assertThat(orders.patient(() -> 1).cancel(false)).isTrue();
            Future<Integer> next = orders.patient(() -> 2);
            executor(context).start();
            assertThat(get(next)).isEqualTo(2);
            assertThat(count(context, "completed", "Orders.patient")).isEqualTo(1);
        });
    }

    @Test
    void aCallThatTimesOutWhileItsSubmitterIsBlockedIsNotRejectedAsWell() {
        oneWorker("platform")
                .withPropertyValues("relaxed.pool.capacity=0", "relaxed.pool.overload=block", "brief=50ms")
                .withPropertyValues("relaxed.pool.block-timeout=1m")
                .run(context -> {
                    try (Apps.Gate gate = new Apps.Gate()) {
                        executor(context).execute(gate);
                        Orders orders = context.getBean(Orders.class);
                        FutureTask<Future<?>> call = new FutureTask<>(() -> orders.brief(() -> 1));
                        Thread submitter = new Thread(call);
                        submitter.start();
                        await().until(() -> count(context, "timeouts", "Orders.brief") == 1);
                        submitter.interrupt();
                        assertTimedOut(get(call), "without having started");
                    }
                });
    }

    @Test
    void anInterruptThatBlocksDelaysNoTimeout() {
        Orders.app("platform").run(context -> {
            Orders orders = context.getBean(Orders.class);
            try (Apps.Gate disk = new Apps.Gate()) {
                Future<?> slow = orders.brief(() -> new SlowChannel(disk).read());
                disk.awaitArrivals(1);
                assertTimedOut(slow, "was interrupted");
                assertTimedOut(orders.brief(new Orders.Sleeper()), "Orders.brief");
            }
        });
    }

    /** Like a file on a slow disk, it keeps whoever interrupts its reader waiting. */
    private static final class SlowChannel extends AbstractInterruptibleChannel {
        private final Runnable disk;
        private final CompletableFuture<Integer> closing = new CompletableFuture<>();

        SlowChannel(Runnable disk) {
            this.disk = disk;
        }

        int read() throws Exception {
            begin();
            try {
                // As with real I/O, only closing ends it. Java 25 wakes a thread before it looks for its channel, so a
                // read that the interrupt ended could leave the channel open.
                return closing.orTimeout(1, TimeUnit.MINUTES).join();
            } finally {
                end(true);
            }
        }

        @Override
        protected void implCloseChannel() {
            closing.complete(-1);
            disk.run();
        }
    }

    @Test
    void callbacksThatBlockDelayNoOtherTimeout() {
        Orders.app("platform").run(context -> {
            Orders orders = context.getBean(Orders.class);
            Thread caller = Thread.currentThread();
            executor(context).stop();
            try (Apps.Gate gate = new Apps.Gate()) {
                int blocking = 0;
                while (blocking < 40) {
                    // A callback on a future that is done already runs here, and must not block.
                    var callback = orders.brief(() -> 1).whenComplete((result, failure) -> {
                        if (!caller.equals(Thread.currentThread())) {
                            gate.run();
                        }
                    });
                    blocking += callback.isDone() ? 0 : 1;
                }
                gate.awaitArrivals(blocking);
                assertTimedOut(orders.brief(() -> 2), "without having started");
            }
        });
    }

    @Test
    void aFinishedCallLeavesNeitherItsArgumentsNorATimerThread() {
        Orders.app("platform")
                .withPropertyValues("relaxed.pool.thread-name-prefix=tidy-")
                .run(context -> {
                    assertThat(hasThread("tidy-watch-")).isFalse();
                    List<Callable<Boolean>> argument = new ArrayList<>();
                    String timer = executor(context).managed().settings().threadNamePrefix() + "watch-";
                    argument.add(() -> hasThread(timer));
                    WeakReference<Object> seen = new WeakReference<>(argument.get(0));
                    Future<Boolean> kept = context.getBean(Orders.class).patient(argument.remove(0));

                    assertThat(get(kept)).isTrue();
                    await().until(() -> !hasThread(timer));
                    await().until(() -> {
                        System.gc();
                        return seen.refersTo(null);
                    });
                    assertThat(kept).isDone();
                });
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void closingCancelsCallsThatOutlastTheShutdownTimeout(String threads) {
        oneWorker(threads)
                .withPropertyValues("relaxed.pool.shutdown-timeout=10ms")
                .run(context -> {
                    Orders orders = context.getBean(Orders.class);
                    try (Apps.Gate gate = new Apps.Gate()) {
                        Future<?> running = orders.keyed("ann", Executors.callable(gate));
                        gate.awaitArrivals(1);
                        List<Future<?>> futures =
                                List.of(running, orders.keyed("ann", () -> 1), orders.patient(() -> 2));
                        executor(context).close();
                        assertThat(futures).allMatch(Future::isCancelled);
                        assertThatThrownBy(() -> orders.patient(() -> 3))
                                .isInstanceOf(TaskRejectedException.class)
                                .hasMessageContaining("shut down");
                    }
                });
    }

    private static boolean hasThread(String name) {
        return Thread.getAllStackTraces().keySet().stream()
                .anyMatch(thread -> thread.getName().startsWith(name));
    }

    static void assertTimedOut(Future<?> future, String message) {
        assertThatThrownBy(() -> get(future))
                .isInstanceOf(ExecutionException.class)
                .cause()
                .isInstanceOf(TimeoutException.class)
                .hasMessageContaining(message);
    }
}
