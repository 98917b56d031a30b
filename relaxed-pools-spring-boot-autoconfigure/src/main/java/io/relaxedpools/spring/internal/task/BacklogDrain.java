package io.relaxedpools.spring.internal.task;

import io.relaxedpools.executor.ExecutorStats;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * The drain of an executor that stands for Boot's without a pool. That one starts each task at once and waits for none.
 * Here a task may start late, so closing waits until all have started, and gives the last ones a moment to end.
 *
 * <p>An empty backlog does not show that none started late: a worker may just have taken the last. So the drain is left
 * out only if no task has waited, started or ended since closing began.
 */
final class BacklogDrain {
    private static final long MOMENT_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    private record Counts(long waiting, int running, long completed) {}

    private final ExecutorStats stats;
    private final Idleness idleness;
    private volatile Counts marked = new Counts(0, 0, 0);

    BacklogDrain(ExecutorStats stats, Idleness idleness) {
        this.stats = stats;
        this.idleness = idleness;
    }

    /** The tasks that run now are no reason to drain. Call before a pause ends. */
    void mark() {
        marked = counts();
    }

    void run(LongSupplier nanosLeft) {
        if (marked.waiting() == 0 && marked.equals(counts())) {
            return;
        }
        // Again for what the last tasks have submitted, but only once: a steady submitter must not hold closing.
        if (!awaitLastTasks(nanosLeft) && hasBacklog(nanosLeft)) {
            var unused = awaitLastTasks(nanosLeft);
        }
    }

    /** Returns whether the executor became idle. */
    private boolean awaitLastTasks(LongSupplier nanosLeft) {
        while (hasBacklog(nanosLeft)) {
            if (idleness.await(LOOK_NANOS)) {
                return true;
            }
        }
        return idleness.await(Math.min(nanosLeft.getAsLong(), MOMENT_NANOS));
    }

    /** Returns false too if the caller has to stop waiting for it. */
    private boolean hasBacklog(LongSupplier nanosLeft) {
        return stats.size() > 0
                && nanosLeft.getAsLong() > 0
                && !Thread.currentThread().isInterrupted();
    }

    /** In the order in which a task moves on, so that it is not missed. */
    private Counts counts() {
        return new Counts(stats.size(), stats.activeWorkers(), stats.completed());
    }
}
