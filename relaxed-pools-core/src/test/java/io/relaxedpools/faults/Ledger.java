package io.relaxedpools.faults;

import io.relaxedpools.Concurrently;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;

/**
 * Accounts for every task of one submitter in fixed memory. Tasks go round a ring of counters, and a counter is used
 * again only when it shows exactly one run for each task so far.
 */
final class Ledger {
    private final AtomicIntegerArray runs;
    private final int shift;
    private final LongAdder ranElsewhere = new LongAdder();
    private final LongAdder startedInterrupted = new LongAdder();
    private long issued;

    /** A thread that got its task out of a pool. */
    static final class Consumer extends Thread {
        /** Starts the name of a virtual worker, which cannot be of this class. */
        static final String VIRTUAL_PREFIX = "virtual-consumer-";

        Consumer(Runnable body) {
            super(body);
            setDaemon(true);
        }

        static boolean isCurrent() {
            return is(currentThread());
        }

        static boolean is(Thread thread) {
            return thread instanceof Consumer || thread.getName().startsWith(VIRTUAL_PREFIX);
        }
    }

    /** At most 2^shift tasks are outstanding. */
    Ledger(int shift) {
        this.shift = shift;
        this.runs = new AtomicIntegerArray(1 << shift);
    }

    Runnable next() {
        int slot = (int) issued & (runs.length() - 1);
        awaitRuns(slot, (int) (issued >>> shift));
        issued++;
        return () -> {
            if (!Consumer.isCurrent()) {
                ranElsewhere.increment();
            } else if (Thread.currentThread().isInterrupted()) {
                startedInterrupted.increment();
            }
            runs.incrementAndGet(slot);
        };
    }

    /** Waits until every task has run once, and returns how many of them consumers ran. */
    long audit() {
        for (int slot = 0; slot < runs.length(); slot++) {
            awaitRuns(slot, (int) ((issued + runs.length() - 1 - slot) >>> shift));
        }
        return issued - ranElsewhere.sum();
    }

    long startedInterrupted() {
        return startedInterrupted.sum();
    }

    @SuppressWarnings("ThreadPriorityCheck")
    private void awaitRuns(int slot, int expected) {
        if (runs.get(slot) == expected) {
            return;
        }
        long start = System.nanoTime();
        for (int looks = 0; runs.get(slot) < expected; looks++) {
            if (System.nanoTime() - start > Concurrently.PATIENCE.toNanos()) {
                throw new AssertionError("a task is lost or stalled: it has not run in " + Concurrently.PATIENCE);
            }
            // Quick looks first, so that the next task meets a worker that is just going idle.
            if (looks < 4) {
                Thread.yield();
            } else {
                LockSupport.parkNanos(100_000);
            }
        }
        if (runs.get(slot) > expected) {
            throw new AssertionError("a task ran twice");
        }
    }
}
