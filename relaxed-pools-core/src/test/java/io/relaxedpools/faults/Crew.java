package io.relaxedpools.faults;

import io.relaxedpools.executor.RelaxedExecutorBuilder;
import io.relaxedpools.faults.Ledger.Consumer;
import java.lang.Thread.UncaughtExceptionHandler;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/** The workers and consumers of a {@link Rig}: makes their threads, or fails to, and collects what they throw. */
final class Crew {
    /** The message of a failure that a task throws on purpose. */
    static final String PLANNED = "planned";

    private static final int AUTO_CEILING = 16;

    private final Set<Thread> living = ConcurrentHashMap.newKeySet();
    private final Queue<Throwable> uncaught = new ConcurrentLinkedQueue<>();
    private final @Nullable UncaughtExceptionHandler formerHandler = Thread.getDefaultUncaughtExceptionHandler();
    private volatile boolean outage;

    Crew() {
        // The only handler that an executor's virtual threads have.
        Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> {
            if (Consumer.is(thread)) {
                note(failure);
            } else if (formerHandler != null) {
                formerHandler.uncaughtException(thread, failure);
            } else {
                failure.printStackTrace();
            }
        });
    }

    RelaxedExecutorBuilder staff(RelaxedExecutorBuilder builder, Staffing staffing) {
        return switch (staffing) {
            case FIXED -> builder.threadFactory(this::newConsumer);
            case AUTO -> builder.threadFactory(this::newConsumer).autoWorkers().maxWorkers(AUTO_CEILING);
            case VIRTUAL -> builder.virtualThreads().threadNamePrefix(Consumer.VIRTUAL_PREFIX);
        };
    }

    Thread newConsumer(Runnable body) {
        if (outage) {
            throw new OutOfMemoryError("unable to create native thread");
        }
        Thread thread = new Consumer(() -> {
            living.add(Thread.currentThread());
            try {
                body.run();
            } finally {
                living.remove(Thread.currentThread());
            }
        });
        thread.setUncaughtExceptionHandler((unused, failure) -> note(failure));
        return thread;
    }

    private void note(Throwable failure) {
        if (!PLANNED.equals(failure.getMessage())) {
            uncaught.add(failure);
        }
    }

    /** While this is set, no platform thread can be made. */
    void setOutage(boolean outage) {
        this.outage = outage;
    }

    /** Returns the platform threads that are running. */
    Set<Thread> living() {
        return living;
    }

    void audit() {
        if (!uncaught.isEmpty()) {
            throw new AssertionError("a worker or consumer died", uncaught.peek());
        }
    }

    void end() {
        Thread.setDefaultUncaughtExceptionHandler(formerHandler);
    }
}
