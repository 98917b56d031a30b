package io.relaxedpools.bench.load.harness;

import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Threads that start each round together, and stay the same from round to round. */
public final class Team {
    /** How long any wait may last before the contender is taken to have lost work. */
    public static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(30);

    /** What one member does in a round. */
    public interface Body {
        void run(int member) throws InterruptedException;
    }

    private final Phaser phaser;
    private volatile Body body = member -> {};
    private volatile boolean running;
    private volatile @Nullable Throwable failure;

    public Team(int size) {
        this(size, Team::startDaemon);
    }

    /** @param starter gives each member a thread */
    public Team(int size, BiConsumer<Integer, Runnable> starter) {
        phaser = new Phaser(size + 1);
        for (int i = 0; i < size; i++) {
            int member = i;
            starter.accept(member, () -> serve(member));
        }
    }

    private static void startDaemon(int member, Runnable life) {
        Thread thread = new Thread(life, "load-" + member);
        thread.setDaemon(true);
        thread.start();
    }

    private void serve(int member) {
        while (phaser.arriveAndAwaitAdvance() >= 0 && !phaser.isTerminated()) {
            try {
                body.run(member);
            } catch (InterruptedException | RuntimeException | Error e) {
                failure = e;
            }
            phaser.arriveAndAwaitAdvance();
        }
    }

    /** Whether the round's time has yet to run out. */
    public boolean running() {
        return running;
    }

    /** Has every member call {@code body} with its index, ends {@link #running} after {@code nanos}, and joins them. */
    public void run(long nanos, Body body) throws InterruptedException {
        this.body = body;
        running = true;
        long start = System.nanoTime();
        phaser.arriveAndAwaitAdvance();
        TimeUnit.NANOSECONDS.sleep(nanos - (System.nanoTime() - start));
        running = false;
        try {
            phaser.awaitAdvanceInterruptibly(phaser.arrive(), 2 * PATIENCE_NANOS, TimeUnit.NANOSECONDS);
        } catch (TimeoutException e) {
            throw new IllegalStateException("a load thread never finished its round", failure == null ? e : failure);
        }
        if (failure != null) {
            throw new IllegalStateException("a load thread failed", failure);
        }
    }

    public void close() {
        phaser.forceTermination();
    }
}
