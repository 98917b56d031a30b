package io.relaxedpools.spring.internal.task;

import static io.relaxedpools.spring.internal.task.ManagedExecutor.LOG;

import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.spring.internal.settings.Key;
import io.relaxedpools.spring.internal.settings.ShutdownPolicy;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/** The end of one executor, in the steps of its {@link ShutdownPolicy}. */
public final class ExecutorShutdown {
    /** How long workers get to react to an interrupt, or to exit. */
    private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(1);
    /** For tasks that a later phase has just told to end, and for idle workers to exit. */
    private static final long LAST_LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final String name;
    private final RelaxedExecutor executor;
    private final Daemons threads;
    private final ShutdownPolicy policy;
    private final Idleness idleness;
    private final BacklogDrain backlog;
    private final AtomicBoolean leftRunning = new AtomicBoolean();
    private volatile long nanosLeft;
    private volatile boolean drains;
    private volatile boolean aborted;

    ExecutorShutdown(String name, RelaxedExecutor executor, Daemons threads, ShutdownPolicy policy) {
        this.name = name;
        this.executor = executor;
        this.threads = threads;
        this.policy = policy;
        this.idleness = new Idleness(executor);
        this.backlog = new BacklogDrain(executor.stats(), idleness);
        this.nanosLeft = nanos(policy.drain());
        this.drains = policy.ownTimeout() || nanosLeft > 0;
    }

    /** Makes closing go straight to the steps that follow the drain. */
    public void skipDrain() {
        drains = false;
        nanosLeft = 0;
    }

    /** Ends a pause, so that the accepted tasks run. */
    void begin() {
        backlog.mark();
        executor.resume();
    }

    boolean drains() {
        return drains;
    }

    boolean isAborted() {
        return aborted;
    }

    boolean drainsEarly() {
        return !policy.drainsOnlyBacklog();
    }

    boolean hasOwnTimeout() {
        return policy.ownTimeout();
    }

    boolean isOwnTask() {
        return idleness.isOwnTask();
    }

    long nanosLeft() {
        return nanosLeft;
    }

    long completed() {
        return executor.stats().completed();
    }

    boolean hasTimeLeft(long start) {
        return !aborted && leftSince(start) > 0;
    }

    /** Takes the time since {@code start} off what is left. */
    void charge(long start) {
        nanosLeft = leftSince(start);
    }

    private long leftSince(long start) {
        return Math.max(0, nanosLeft - (System.nanoTime() - start));
    }

    /** Returns false only if the caller is interrupted. */
    boolean drainWithoutLimit() {
        return idleness.await(Long.MAX_VALUE);
    }

    /** Waits for a thread to end, for as long as it may need to drain and abort. */
    void awaitDrainOn(Thread thread) throws InterruptedException {
        TimeUnit.NANOSECONDS.timedJoin(thread, nanosLeft);
        TimeUnit.NANOSECONDS.timedJoin(thread, 2 * GRACE_NANOS);
    }

    void drain(long start) {
        if (policy.drainsOnlyBacklog()) {
            backlog.run(() -> leftSince(start));
        } else if (!aborted && !idleness.await(leftSince(start)) && policy.ownTimeout()) {
            abort();
        }
    }

    /**
     * Takes all steps that are left.
     *
     * @param stopAccepting shuts the executor down, now or when its last blocked submitter is through
     * @param release runs once the executor has no use for its methods' meters
     */
    void close(Runnable stopAccepting, Runnable release) {
        long start = System.nanoTime();
        begin();
        if (drains) {
            drain(start);
        }
        stopAccepting.run();
        // A task that closes its own executor cannot wait for the end of it.
        boolean own = idleness.isOwnTask();
        boolean ended = aborted || (own ? idleness.await(lastWait(start)) : awaitTermination(lastWait(start)));
        charge(start);
        if (!ended && policy.interrupts()) {
            abort();
        } else if (own && ended) {
            warnOfTasksBehindCaller();
        }
        if (policy.interrupts() || executor.isTerminated()) {
            release.run();
        } else if (leftRunning.compareAndSet(false, true)) {
            leaveRunning(release);
        }
    }

    private long lastWait(long start) {
        if (drains && drainsEarly()) {
            // A task may have slipped in just before the shutdown.
            long left = leftSince(start);
            return left > 0 || policy.ownTimeout() ? Math.max(left, GRACE_NANOS) : LAST_LOOK_NANOS;
        }
        return leftRunning.get() ? 0 : Math.max(nanos(policy.beforeInterrupt()), LAST_LOOK_NANOS);
    }

    /** They need the caller's worker, key or group. */
    private void warnOfTasksBehindCaller() {
        long waiting = executor.stats().size();
        if (waiting > 0) {
            LOG.warn("Executor '" + name + "' was closed by one of its own tasks, and " + waiting
                    + " tasks cannot start until that one has ended");
        }
    }

    private void leaveRunning(Runnable release) {
        CallCounts running = CallCounts.running(executor.stats());
        if (running.total() > 0) {
            String message = "Executor '" + name + "' is closed, and " + running.total() + " tasks still run";
            if (policy.beforeInterrupt().isZero()) {
                LOG.info(message + running.sentence("Running"));
            } else {
                LOG.warn(message + " after " + Key.spell(policy.beforeInterrupt()) + running.sentence("Running"));
            }
        }
        Thread finisher = threads.newThread("closing", () -> {
            awaitTermination(Long.MAX_VALUE);
            release.run();
        });
        // The threads of Boot's pool keep the JVM alive for their tasks. Virtual workers would not.
        finisher.setDaemon(policy.threadPerTask());
        finisher.start();
    }

    private void abort() {
        aborted = true;
        CallCounts running = CallCounts.running(executor.stats());
        List<Runnable> waiting = executor.shutdownNow();
        cancelFutures(waiting);
        if (!awaitTermination(Math.max(nanos(policy.afterInterrupt()), GRACE_NANOS))) {
            Engine.behind(executor.stats()).runningFutures().forEach(future -> future.cancel(true));
        }
        if (running.total() > 0 || !waiting.isEmpty()) {
            LOG.warn("Executor '" + name + "' " + whyAborted() + ": " + waiting.size() + " tasks did not run, and "
                    + running.total() + " were interrupted, of which "
                    + executor.stats().activeWorkers() + " still run"
                    + CallCounts.of(waiting).sentence("Not run") + running.sentence("Interrupted"));
        }
    }

    private String whyAborted() {
        if (drains && drainsEarly()) {
            return "did not finish within its shutdown-timeout of " + Key.spell(policy.drain());
        }
        return policy.beforeInterrupt().isZero()
                ? "was closed without waiting"
                : "did not finish within the await-termination-period of " + Key.spell(policy.beforeInterrupt());
    }

    private static void cancelFutures(List<Runnable> entries) {
        for (Runnable entry : entries) {
            if (DecoratedTask.open(entry) instanceof Future<?> future) {
                future.cancel(false);
            }
        }
    }

    private boolean awaitTermination(long nanos) {
        try {
            return executor.awaitTermination(nanos, TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private static long nanos(Duration duration) {
        return TimeUnit.NANOSECONDS.convert(duration);
    }
}
