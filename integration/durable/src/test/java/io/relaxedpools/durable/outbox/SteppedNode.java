package io.relaxedpools.durable.outbox;

import static io.relaxedpools.durable.Patience.await;

import io.relaxedpools.spring.RelaxedTaskExecutor;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import org.springframework.aop.interceptor.AsyncUncaughtExceptionHandler;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.scheduling.annotation.AsyncConfigurer;
import org.springframework.transaction.support.TransactionTemplate;

/** A {@link LedgerNode} in the test's JVM, whose clock and scheduled tasks the test advances. */
final class SteppedNode implements AutoCloseable {
    /** What reached the {@link AsyncUncaughtExceptionHandler}. */
    final Queue<Throwable> failures = new ConcurrentLinkedQueue<>();

    private final AtomicReference<Duration> ahead = new AtomicReference<>(Duration.ZERO);
    private final List<CountDownLatch> holds = new CopyOnWriteArrayList<>();
    private final ManualScheduler scheduler = new ManualScheduler();
    private final ConfigurableApplicationContext context;

    SteppedNode(Database database, String... properties) {
        this(database, event -> {}, properties);
    }

    SteppedNode(Database database, Ledger.BeforeCommit beforeCommit, String... properties) {
        InstantSource time = () -> Instant.now().plus(ahead.get());
        Clock clock = time.withZone(ZoneOffset.UTC);
        AsyncConfigurer handler = new AsyncConfigurer() {
            @Override
            public AsyncUncaughtExceptionHandler getAsyncUncaughtExceptionHandler() {
                return (failure, method, arguments) -> failures.add(failure);
            }
        };
        context = LedgerNode.start(
                database.url(),
                Map.of("clock", clock, "beforeCommit", beforeCommit, "taskScheduler", scheduler, "handler", handler),
                properties);
    }

    <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    void book(String account) {
        bean(Accounts.class).book(account);
    }

    void inTransaction(Runnable work) {
        bean(TransactionTemplate.class).executeWithoutResult(status -> work.run());
    }

    void publish(Object event) {
        context.publishEvent(event);
    }

    /** Makes the key's calls wait until the latch is counted down. */
    CountDownLatch hold(String key) {
        CountDownLatch held = new CountDownLatch(1);
        CountDownLatch release = new CountDownLatch(1);
        holds.add(release);
        bean(RelaxedTaskExecutor.class).forKey(key).execute(() -> {
            held.countDown();
            try {
                release.await();
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        });
        await().until(() -> held.getCount() == 0);
        return release;
    }

    /** Waits until the key's calls so far have ended. */
    void drain(String key) {
        await().until(CompletableFuture.runAsync(
                () -> {}, bean(RelaxedTaskExecutor.class).forKey(key))::isDone);
    }

    /** Runs what the recipe has scheduled, once: the staleness monitor and the resubmission. */
    void tick() {
        scheduler.runEachOnce();
    }

    void letEventsGoStale() {
        ahead.updateAndGet(LedgerNode.STALE::plus);
    }

    /** Lets time pass, as it would in production, until the condition holds. */
    void runUntil(Callable<Boolean> condition) {
        letEventsGoStale();
        await().pollInterval(Duration.ofMillis(200)).until(() -> {
            tick();
            return condition.call();
        });
    }

    /** Shuts down without letting go of the keys that are held. */
    void shutDown() {
        context.close();
    }

    @Override
    public void close() {
        holds.forEach(CountDownLatch::countDown);
        context.close();
    }
}
