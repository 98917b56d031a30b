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
    private volatile @Nullable Background background;

    /** @param timed the executors whose time it keeps by itself; if there are none, it has to be interrupted */
    private record Background(Thread thread, List<ExecutorShutdown> timed) {}

    JointDrain(Supplier<List<ManagedExecutor>> executors) {
        this.executors = executors;
    }

    /**
     * Drains on another thread, so that the other members of the phase stop meanwhile. That goes on for as long as Spring
     * waits for the callback or, if an executor has its own timeout, for the time that each has.
     */
    public void start(Runnable callback) {
        List<ExecutorShutdown> drains = early(drains());
        // Only the caller's thread can leave its own task out, so finish() does it all then.
        if (drains.isEmpty() || drains.stream().anyMatch(ExecutorShutdown::isOwnTask)) {
            callback.run();
        } else if (drains.stream().anyMatch(ExecutorShutdown::hasOwnTimeout)) {
            startBackground(() -> drainForTimeLeft(drains), drains);
            callback.run();
        } else {
            startBackground(() -> drainUntilInterrupted(drains, callback), List.of());
        }
    }

    private void startBackground(Runnable drain, List<ExecutorShutdown> timed) {
        Thread thread = new Thread(null, drain, "relaxed-drain", 0, false);
        thread.setDaemon(true);
        background = new Background(thread, timed);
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
        drainForTimeLeft(early(drains()));
    }

    private static void drainForTimeLeft(List<ExecutorShutdown> drains) {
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
        long start = System.nanoTime();
        finish();
        for (ExecutorShutdown drain : drains()) {
            if (!drain.drainsEarly()) {
                drain.drain(start);
                drain.charge(start);
                // For what its tasks have submitted to the others.
                finish();
            }
        }
    }

    private void endBackground() {
        Background started = background;
        background = null;
        if (started == null) {
            return;
        }
        Thread thread = started.thread();
        try {
            if (started.timed().isEmpty()) {
                thread.interrupt();
                thread.join();
            }
            // Not for ever: it cancels futures, whose callbacks may need a lock that the caller holds.
            for (ExecutorShutdown drain : started.timed()) {
                drain.awaitDrainOn(thread);
            }
        } catch (InterruptedException e) {
            thread.interrupt();
            Thread.currentThread().interrupt();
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
