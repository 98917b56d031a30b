package io.relaxedpools.spring.internal.task;

import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs the accepted tasks of a context's executors. They drain together and go on accepting, since a task of one may
 * submit to another.
 */
public final class JointDrain {
    private final Supplier<List<ManagedExecutor>> executors;
    private volatile @Nullable Thread background;

    JointDrain(Supplier<List<ManagedExecutor>> executors) {
        this.executors = executors;
    }

    /**
     * Drains for as long as Spring waits for the callback, so that the other members of the phase stop meanwhile. It never
     * blocks, and leaves all to {@link #finish} where {@link ExecutorShutdown#mustDrainOnCaller} says so.
     */
    public void start(Runnable callback) {
        List<ExecutorShutdown> drains = early(drains());
        if (drains.isEmpty() || drains.stream().anyMatch(ExecutorShutdown::mustDrainOnCaller)) {
            callback.run();
            return;
        }
        Thread thread = new Thread(null, () -> drainUntilInterrupted(drains, callback), "relaxed-drain", 0, false);
        thread.setDaemon(true);
        background = thread;
        thread.start();
    }

    private static void drainUntilInterrupted(List<ExecutorShutdown> drains, Runnable callback) {
        long start = System.nanoTime();
        long completed;
        do {
            completed = completed(drains);
            if (!drains.stream().allMatch(ExecutorShutdown::drainWithoutLimit)) {
                drains.forEach(drain -> drain.charge(start));
                return;
            }
        } while (completed(drains) != completed);
        drains.forEach(drain -> drain.charge(start));
        callback.run();
    }

    /** Drains on the caller's thread, for the time that each executor has left. */
    public void finish() {
        endBackground();
        List<ExecutorShutdown> drains = early(drains());
        long start = System.nanoTime();
        long completed;
        // Each was idle at a different instant. If no task ended meanwhile, none can have fed an earlier executor.
        do {
            completed = completed(drains);
            drains.forEach(drain -> drain.drain(start));
        } while (completed(drains) != completed && drains.stream().anyMatch(drain -> drain.hasTimeLeft(start)));
        drains.forEach(drain -> drain.charge(start));
    }

    /** Adds the executors that drain only their backlog. Each has one turn, as its tasks may never stop coming. */
    public void finishAll() {
        finish();
        for (ExecutorShutdown drain : drains()) {
            if (!drain.drainsEarly()) {
                long start = System.nanoTime();
                drain.drain(start);
                drain.charge(start);
                // For what its tasks have submitted to the others.
                finish();
            }
        }
    }

    private void endBackground() {
        Thread thread = background;
        if (thread != null) {
            thread.interrupt();
            try {
                thread.join();
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private List<ExecutorShutdown> drains() {
        return executors.get().stream()
                .map(ManagedExecutor::shutdown)
                .filter(ExecutorShutdown::drains)
                .sorted(Comparator.comparingLong(ExecutorShutdown::nanosLeft))
                .toList();
    }

    private static List<ExecutorShutdown> early(List<ExecutorShutdown> drains) {
        return drains.stream().filter(ExecutorShutdown::drainsEarly).toList();
    }

    private static long completed(List<ExecutorShutdown> drains) {
        return drains.stream().mapToLong(ExecutorShutdown::completed).sum();
    }
}
