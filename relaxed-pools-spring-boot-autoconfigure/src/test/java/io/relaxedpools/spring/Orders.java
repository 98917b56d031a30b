package io.relaxedpools.spring;

import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.springframework.aop.interceptor.AsyncUncaughtExceptionHandler;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.AsyncConfigurer;

/** Methods with {@link RelaxedTask}, for the tests of keys, timeouts and meters. */
public class Orders {
    static final String THREAD_KINDS = "io.relaxedpools.spring.Orders#threadKinds";

    static Stream<String> threadKinds() {
        return Runtime.version().feature() >= 21 ? Stream.of("platform", "virtual") : Stream.of("platform");
    }

    static ApplicationContextRunner app(String threads) {
        return Apps.metered()
                .withBean(Orders.class)
                .withBean(Handler.class)
                .withPropertyValues("relaxed.pool.threads=" + threads);
    }

    @Async
    @RelaxedTask(key = "#customer")
    public <T> CompletableFuture<T> keyed(Object customer, Callable<T> body) throws Exception {
        return CompletableFuture.completedFuture(body.call());
    }

    @Async
    @RelaxedTask(timeout = "${brief:500ms}")
    public <T> CompletableFuture<T> brief(Callable<T> body) throws Exception {
        return CompletableFuture.completedFuture(body.call());
    }

    @Async
    @RelaxedTask(timeout = "${brief:500ms}")
    public void briefVoid(Callable<?> body) throws Exception {
        body.call();
    }

    @Async
    @RelaxedTask(key = "#p0", timeout = "${brief:500ms}")
    public Future<?> briefKeyed(String customer, Runnable body) {
        body.run();
        return CompletableFuture.completedFuture(null);
    }

    @Async
    @RelaxedTask(timeout = "1h")
    public <T> CompletableFuture<T> patient(Callable<T> body) throws Exception {
        return CompletableFuture.completedFuture(body.call());
    }

    static final class Handler implements AsyncConfigurer {
        final List<Throwable> handled = new CopyOnWriteArrayList<>();

        @Override
        public AsyncUncaughtExceptionHandler getAsyncUncaughtExceptionHandler() {
            return (failure, method, arguments) -> handled.add(failure);
        }
    }

    /** Waits for an interrupt, and then both throws and leaves the flag set. */
    static final class Sleeper implements Callable<String> {
        final CompletableFuture<Thread> started = new CompletableFuture<>();
        final CompletableFuture<Void> interrupted = new CompletableFuture<>();

        @Override
        public String call() throws InterruptedException {
            started.complete(Thread.currentThread());
            try {
                new CountDownLatch(1).await();
                return "woke";
            } finally {
                Thread.currentThread().interrupt();
                interrupted.complete(null);
            }
        }
    }
}
