package io.relaxedpools.sample.monitoring;

import io.relaxedpools.spring.RelaxedTask;
import java.util.concurrent.CountDownLatch;
import org.springframework.aop.interceptor.AsyncUncaughtExceptionHandler;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Import;
import org.springframework.core.task.TaskRejectedException;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.AsyncConfigurer;
import org.springframework.scheduling.annotation.EnableAsync;

/** An application with an incident on each of its executors, which {@code incidents.yaml} defines. */
@EnableAutoConfiguration
@EnableAsync
@Import(Incidents.Shop.class)
class Incidents implements AsyncConfigurer {

    @Override
    public AsyncUncaughtExceptionHandler getAsyncUncaughtExceptionHandler() {
        return (failure, method, arguments) -> {};
    }

    /** The calls of a tenth of a second. */
    static void call(Shop shop, int round) throws InterruptedException {
        shop.browse();
        shop.pay();
        shop.ship();
        shop.pack();
        shop.charge(round);
        shop.quote();
        for (int i = 0; i < 10; i++) {
            shop.resize();
            shop.book("hot-account");
            shop.bookSized("hot-account");
            shop.export("noisy-tenant");
            shop.print();
            try {
                shop.index();
            } catch (TaskRejectedException expected) {
                // The incident.
            }
        }
        shop.book("account " + round);
        shop.export("tenant " + round);
        if (round % 5 == 0) {
            shop.verify();
        }
    }

    static class Shop {
        private static void hang() throws InterruptedException {
            new CountDownLatch(1).await();
        }

        private static void work() throws InterruptedException {
            Thread.sleep(50);
        }

        @Async("healthy")
        @RelaxedTask(timeout = "1m")
        public void browse() throws InterruptedException {
            work();
        }

        @Async("hang")
        public void pay() throws InterruptedException {
            hang();
        }

        @Async("one-hangs")
        public void ship() throws InterruptedException {
            hang();
        }

        @Async("one-hangs")
        public void pack() {}

        @Async("failures")
        public void charge(int round) {
            if (round % 10 != 0) {
                throw new IllegalStateException("staged");
            }
        }

        @Async("timeouts")
        @RelaxedTask(runTimeout = "50ms")
        public void quote() throws InterruptedException {
            hang();
        }

        @Async("overload")
        public void resize() throws InterruptedException {
            work();
        }

        @Async("bounded-overload")
        public void index() throws InterruptedException {
            work();
        }

        @Async("hot-key")
        @RelaxedTask(key = "#p0")
        public void book(String account) throws InterruptedException {
            work();
        }

        @Async("hot-key-auto")
        @RelaxedTask(key = "#p0")
        public void bookSized(String account) throws InterruptedException {
            work();
        }

        @Async("noisy-tenant")
        @RelaxedTask(group = "exports", tenant = "#p0")
        public void export(String tenant) throws InterruptedException {
            work();
        }

        @Async("two-at-once")
        @RelaxedTask(group = "exports")
        public void print() throws InterruptedException {
            work();
        }

        @Async("two-at-once")
        @RelaxedTask(runTimeout = "50ms")
        public void verify() throws InterruptedException {
            hang();
        }
    }
}
