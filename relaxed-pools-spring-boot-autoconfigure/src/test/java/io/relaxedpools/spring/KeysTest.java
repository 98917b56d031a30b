package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.await;
import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.get;
import static io.relaxedpools.spring.MetersTest.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.annotation.Around;
import org.aspectj.lang.annotation.Aspect;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.framework.autoproxy.AutoProxyUtils;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.aop.AopAutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.event.EventListener;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.TaskRejectedException;
import org.springframework.scheduling.annotation.Async;

class KeysTest {
    record Order(String customer, Runnable work) {}

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void aKeysCallsAndTasksRunInOneOrderPastFailures(String threads) {
        Orders.app(threads).run(context -> {
            List<List<Integer>> seen = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
            for (int i = 0; i < 3000; i++) {
                int number = i / 3;
                List<Integer> ofKey = seen.get(i % 3);
                if (number % 2 == 0) {
                    executor(context).forKey(i % 3).execute(() -> ofKey.add(number));
                } else {
                    var unused = context.getBean(Orders.class).keyed(i % 3, () -> {
                        ofKey.add(number);
                        return 1 / (number % 5);
                    });
                }
            }
            for (int key = 0; key < 3; key++) {
                List<Integer> ofKey = seen.get(key);
                assertThat(get(context.getBean(Orders.class).keyed(key, () -> List.copyOf(ofKey))))
                        .isEqualTo(IntStream.range(0, 1000).boxed().toList());
            }
            assertThat(MethodMetersTest.count(context, "failed", "Orders.keyed"))
                    .isEqualTo(300);
        });
    }

    @Test
    void forKeyDecoratesTimesAndRejectsAsExecuteDoes() {
        AtomicInteger decorated = new AtomicInteger();
        TaskDecorator decorator = task -> () -> {
            decorated.incrementAndGet();
            task.run();
        };
        Apps.metered()
                .withBean(TaskDecorator.class, () -> decorator)
                .withPropertyValues("relaxed.pool.workers=1", "relaxed.pool.capacity=1")
                .run(context -> {
                    Executor ann = executor(context).forKey("ann");
                    try (Apps.Gate gate = new Apps.Gate()) {
                        ann.execute(gate);
                        ann.execute(gate);
                        assertThatThrownBy(() -> ann.execute(gate))
                                .isInstanceOf(TaskRejectedException.class)
                                .hasMessageContaining("'applicationTaskExecutor'");
                    }
                    await().until(() -> value(context, "relaxed.pool.run") == 2);
                    assertThat(decorated).hasValue(2);
                    assertThatThrownBy(() -> executor(context).forKey(null))
                            .isInstanceOf(NullPointerException.class)
                            .hasMessageContaining("key");
                });
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void aTaskMayCloseItsOwnExecutorAndThoseBehindItsKeyStillRun(String threads) {
        Orders.app(threads)
                .withPropertyValues("relaxed.pool.shutdown-timeout=1h")
                .run(context -> {
                    RelaxedTaskExecutor executor = executor(context);
                    executor.stop();
                    executor.forKey("ann").execute(executor::close);
                    var behind = context.getBean(Orders.class).keyed("ann", () -> "ran");
                    executor.start();
                    assertThat(get(behind)).isEqualTo("ran");
                });
    }

    @Test
    void aCallWithoutAUsableKeyFailsAndSaysWhy() {
        Orders.app("platform").withBean(Listener.class).run(context -> {
            Orders orders = context.getBean(Orders.class);
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> orders.keyed(null, () -> 1))
                    .withMessage("Orders.keyed was not submitted: its @RelaxedTask key '#customer' is null");
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> orders.keyed(new byte[1], () -> 1))
                    .withMessageContaining("is an array");
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> context.getBean(Listener.class).on(null))
                    .withMessageContainingAll("Listener.on", "'#order.customer' cannot be evaluated");
            assertThat(get(orders.keyed("ann", () -> 1))).isEqualTo(1);
        });
    }

    static class Listener {
        @Async
        @EventListener
        @RelaxedTask(key = "#order.customer")
        void on(Order order) {
            order.work().run();
        }
    }

    @Test
    void itWorksOnAnEventListener() {
        Apps.APP
                .withBean(Listener.class)
                .run(context -> assertKeyIs("ann", context, work -> context.publishEvent(new Order("ann", work))));
    }

    interface Desk<T> {
        @Async
        @RelaxedTask(key = "#order.customer")
        void take(T order);
    }

    static class FrontDesk implements Desk<Order> {
        @Override
        public void take(Order renamed) {
            renamed.work().run();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @SuppressWarnings("unchecked")
    void itWorksThroughAnInterface(boolean subclassProxy) {
        Apps.metered()
                .withBean(
                        "desk",
                        FrontDesk.class,
                        FrontDesk::new,
                        definition ->
                                definition.setAttribute(AutoProxyUtils.PRESERVE_TARGET_CLASS_ATTRIBUTE, subclassProxy))
                .run(context -> {
                    Desk<Order> desk = context.getBean(Desk.class);
                    assertThat(desk instanceof FrontDesk).isEqualTo(subclassProxy);
                    assertKeyIs("ann", context, work -> desk.take(new Order("ann", work)));
                    await().until(() -> MethodMetersTest.count(context, "completed", "FrontDesk.take") == 1);
                });
    }

    @RelaxedTask(key = "#root.methodName")
    static class Ledger {
        @Async
        void post(Runnable work) {
            work.run();
        }

        @Async
        @RelaxedTask(key = "{@region, #a0, targetClass.simpleName}")
        void audit(int year, Runnable work) {
            work.run();
        }

        String notAsync() {
            return Apps.threadName();
        }
    }

    @Test
    void onAClassItCoversTheAsyncMethodsThatHaveNoneOfTheirOwn() {
        Apps.APP
                .withBean(Ledger.class)
                .withBean("region", String.class, () -> "north")
                .run(context -> {
                    Ledger ledger = context.getBean(Ledger.class);
                    assertKeyIs("post", context, ledger::post);
                    assertKeyIs(List.of("north", 1999, "Ledger"), context, work -> ledger.audit(1999, work));
                    assertThat(ledger.notAsync()).isEqualTo(Apps.threadName());
                });
    }

    @Aspect
    static class Wrapping {
        final AtomicInteger ran = new AtomicInteger();

        @Around("execution(* org.springframework.core.task.AsyncTaskExecutor+.submit*(..)) && args(task)")
        Object wrap(ProceedingJoinPoint call, Callable<?> task) throws Throwable {
            Callable<?> wrapped = () -> {
                ran.incrementAndGet();
                return task.call();
            };
            return call.proceed(new Object[] {wrapped});
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void adviceThatWrapsTheExecutorsTasksLosesNeitherKeyNorTimeout(boolean subclassProxies) {
        Orders.app("platform")
                .withConfiguration(AutoConfigurations.of(AopAutoConfiguration.class))
                .withPropertyValues("spring.aop.proxy-target-class=" + subclassProxies)
                .withBean(Wrapping.class)
                .run(context -> {
                    Orders orders = context.getBean(Orders.class);
                    try (Apps.Gate gate = new Apps.Gate()) {
                        var unused = orders.keyed("ann", Executors.callable(gate));
                        gate.awaitArrivals(1);
                        Future<?> behind = orders.briefKeyed("ann", () -> {});
                        TimeoutsTest.assertTimedOut(behind, "without having started");
                    }
                    assertThat(context.getBean(Wrapping.class).ran).hasValue(1);
                });
    }

    /** The call waits while that key is held, although later tasks run, and follows once it is free. */
    private static void assertKeyIs(Object key, ApplicationContext context, Consumer<Runnable> call) throws Exception {
        CompletableFuture<Void> ran = new CompletableFuture<>();
        try (Apps.Gate gate = new Apps.Gate()) {
            executor(context).forKey(key).execute(gate);
            gate.awaitArrivals(1);
            call.accept(() -> ran.complete(null));
            Apps.asyncThread(context);
            await().until(() -> executor(context).getRelaxedExecutor().stats().activeWorkers() == 1);
            assertThat(ran).isNotDone();
        }
        get(ran);
    }
}
