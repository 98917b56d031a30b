package io.relaxedpools.internal.task;

import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A virtual thread whose starter knows whether its body will run. A start can throw although the thread is scheduled. */
public final class StartOnce {
    private final Thread thread;

    /** Whoever takes it from here decides its fate. */
    private final AtomicReference<@Nullable Runnable> body = new AtomicReference<>();

    public StartOnce(ThreadFactory threads) {
        this.thread = threads.newThread(this::runBody);
    }

    public Thread thread() {
        return thread;
    }

    /** Returns null if the body will run, and otherwise why not. */
    public @Nullable Throwable start(Runnable body) {
        this.body.set(body);
        try {
            thread.start();
            return null;
        } catch (RuntimeException | Error e) {
            return this.body.getAndSet(null) == null ? null : e;
        }
    }

    private void runBody() {
        Runnable taken = body.getAndSet(null);
        if (taken != null) {
            taken.run();
        }
    }
}
