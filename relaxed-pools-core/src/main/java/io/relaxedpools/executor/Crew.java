package io.relaxedpools.executor;

import io.relaxedpools.internal.Waiters;
import io.relaxedpools.internal.store.Store;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The workers as a group: when they start, pause and leave, and when the executor has terminated.
 *
 * <p>Decisions are made under one lock and are published through volatile fields, so the paths of a task only read. A
 * change that lets a worker start, such as another's exit, is followed by a look at the store. A submitter looks in the
 * other order, so one of the two starts the worker.
 */
final class Crew implements Waiters.Reserve {
    final ExecutorSettings settings;
    final Backlog backlog;
    /** Idle workers. */
    final Waiters idle;

    final Roll roll = new Roll();
    final Activity activity = new Activity();
    final Cover cover = new Cover();
    final LongAdder failed = new LongAdder();
    final StuckWatch stuckWatch;

    private final StartedThreads threads = new StartedThreads();
    private final WatchTimer timer;
    private final GrowthWatch growthWatch;
    private final StartFailure startFailure;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition changed = lock.newCondition();
    /** Made in advance, since a worker that has run out of memory needs it to leave. */
    private final Runnable forgetFailedStart;

    private volatile Phase phase = Phase.RUNNING;
    private volatile Size size;
    /** False in the common case: running, no worker too many, and no failed start. One read covers them all. */
    private volatile boolean attention;

    Crew(Store<Runnable> store, int capacity, Size size, ExecutorSettings settings) {
        this.settings = settings;
        this.size = size;
        this.backlog = new Backlog(store, capacity, this::submitterMayProceed);
        this.idle = Waiters.newestFirst(() -> !store.isEmpty(), this);
        this.timer = new WatchTimer(settings.timerThreadFactory(), threads);
        this.growthWatch = new GrowthWatch(this, timer);
        this.stuckWatch = new StuckWatch(roll, activity, settings.stuckAfterNanos(), timer);
        this.startFailure = new StartFailure(timer, this::retryStart);
        this.forgetFailedStart = startFailure::clear;
    }

    Phase phase() {
        return phase;
    }

    Size size() {
        return size;
    }

    boolean needsAttention() {
        return attention;
    }

    boolean hasSurplus() {
        return roll.count() > size.maxWorkers();
    }

    boolean mayGrow() {
        return roll.count() < size.maxWorkers() && startFailure.cause() == null && !phase.isStopped();
    }

    private boolean submitterMayProceed() {
        return phase.isShutdown()
                || (backlog.capacity() == 0 ? idle.isAnyParked() || mayGrow() : backlog.remainingCapacity() > 0);
    }

    boolean isQuiescent() {
        // A worker with a baton may have been handed a task; it becomes active before it puts the baton down.
        return activity.isNoneDuring(() -> phase == Phase.PAUSED || (!idle.isAnyBatonOut() && backlog.store.isEmpty()));
    }

    @Override
    public boolean isAvailable() {
        return mayGrow() && (roll.count() < size.workers() || !growthWatch.isArmed());
    }

    @Override
    public boolean callUp() {
        if (roll.count() < size.workers()) {
            return start(null, false);
        }
        Throwable noTimer = mayGrow() ? growthWatch.arm() : null;
        if (noTimer != null) {
            recordFailedStart(noTimer);
        }
        return false;
    }

    /** Starts a worker if there are fewer than the maximum. */
    boolean grow(@Nullable Runnable firstTask) {
        return mayGrow() && idle.issueBaton(() -> start(firstTask, true));
    }

    /** The new worker takes over the caller's baton. */
    private boolean start(@Nullable Runnable firstTask, boolean upToMax) {
        lock.lock();
        try {
            return mayGrow() && (upToMax || roll.count() < size.workers()) && launch(firstTask);
        } finally {
            lock.unlock();
        }
    }

    private boolean launch(@Nullable Runnable firstTask) {
        Worker worker = null;
        try {
            worker = new Worker(this, roll.freeNumber(), firstTask);
            roll.add(worker);
            threads.start(worker.thread);
        } catch (RuntimeException | Error e) {
            if (worker != null) {
                roll.remove(worker);
            }
            recordFailedStart(e);
            return false;
        }
        startFailure.endOfOutage();
        return true;
    }

    private void recordFailedStart(Throwable failure) {
        lock.lock();
        try {
            attention = true;
            changed.signalAll();
            startFailure.record(failure);
        } finally {
            lock.unlock();
        }
    }

    /**
     * Tries again after a failed thread start, at once if no worker is left.
     *
     * @return why there is still no worker, or null if there may be one
     */
    @Nullable
    Throwable retryFailedStart() {
        if (startFailure.cause() != null && (roll.count() == 0 || startFailure.isDue())) {
            retryStart();
        }
        return whyNoWorker();
    }

    @Nullable
    Throwable whyNoWorker() {
        return roll.count() == 0 ? startFailure.cause() : null;
    }

    private void retryStart() {
        change(forgetFailedStart);
    }

    /** Takes an idle or surplus worker off the roll, if it may go. It must then call {@link #leave}. */
    boolean tryRetire(Worker worker, boolean timedOut) {
        lock.lock();
        try {
            boolean retire = hasSurplus() || (timedOut && keepAliveNanos() != Waiters.FOREVER);
            if (retire) {
                roll.remove(worker);
            }
            return retire;
        } finally {
            lock.unlock();
        }
    }

    long keepAliveNanos() {
        return settings.coreTimeout() || roll.count() > size.workers() ? settings.keepAliveNanos() : Waiters.FOREVER;
    }

    /** A worker's last act, whatever ended it. */
    void leave(Worker worker) {
        // Before the lock, since even waiting for that takes memory. One worker fewer invalidates no decision.
        roll.remove(worker);
        retryStart();
    }

    void resize(Size next) {
        change(() -> size = next);
        // Idle workers beyond the new numbers have to notice.
        idle.wakeAll();
    }

    void setPaused(boolean paused) {
        change(() -> {
            if (!phase.isShutdown()) {
                phase = paused ? Phase.PAUSED : Phase.RUNNING;
            }
        });
    }

    void advanceTo(Phase next) {
        change(() -> {
            if (phase.compareTo(next) < 0) {
                phase = next;
            }
            startFailure.clear();
        });
        if (next == Phase.STOPPING) {
            roll.workers().forEach(worker -> worker.thread.interrupt());
        }
        idle.wakeAll();
    }

    void tryTerminate() {
        change(() -> {});
    }

    /** Applies a change under the lock, then draws every consequence that any change can have. */
    private void change(Runnable change) {
        lock.lock();
        try {
            // Raised first: whoever can tell that the phase has moved, or is about to, must not skip reading it.
            attention = true;
            change.run();
            changed.signalAll();
            if (roll.count() == 0
                    && (phase == Phase.STOPPING || (phase == Phase.DRAINING && backlog.store.isEmpty()))) {
                phase = Phase.TERMINATED;
                timer.close();
            }
            attention = phase != Phase.RUNNING || hasSurplus() || startFailure.cause() != null;
        } finally {
            lock.unlock();
        }
        idle.signalIfNeeded();
        backlog.submitters.signalIfNeeded();
    }

    /** Blocks a worker until the pause ends, or there is one worker too many. */
    void awaitResume(boolean mayRetire) {
        lock.lock();
        try {
            while (phase == Phase.PAUSED && !(mayRetire && hasSurplus())) {
                changed.awaitUninterruptibly();
            }
        } finally {
            lock.unlock();
        }
    }

    boolean awaitTermination(long nanos) throws InterruptedException {
        long start = System.nanoTime();
        while (phase != Phase.TERMINATED) {
            long left = Waiters.remaining(nanos, start);
            if (left <= 0) {
                return false;
            }
            awaitChange(left);
            if (startFailure.cause() != null && startFailure.isDue()) {
                // The timer's thread may have failed to start as well.
                retryStart();
            }
        }
        threads.join(nanos, start);
        return true;
    }

    private void awaitChange(long nanos) throws InterruptedException {
        lock.lockInterruptibly();
        try {
            if (phase != Phase.TERMINATED) {
                long limit = startFailure.cause() == null ? nanos : Math.min(nanos, StartFailure.RETRY_NANOS);
                @SuppressWarnings("WaitNotInLoop") // the caller loops
                boolean unused = changed.await(limit, TimeUnit.NANOSECONDS);
            }
        } finally {
            lock.unlock();
        }
    }
}
