package io.relaxedpools.internal.executor;

import io.relaxedpools.executor.Overload;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.Taker;
import io.relaxedpools.internal.wait.Parking;
import io.relaxedpools.internal.wait.SpinPolicy;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * The workers as a group: when they start, pause and retire, and when the executor has terminated.
 *
 * <p>Decisions are made under this object's monitor and published through volatile fields, so the path of a task only
 * reads. No code of the user's runs under the monitor. Every change ends in {@link #applyChange()}.
 */
public final class WorkerPool implements Backlog.Workers {
    private final ExecutorSettings settings;
    private final Backlog backlog;
    private final WorkerStates states = new WorkerStates(this::hasWork, this::startForBacklog);
    private final WorkerRegistry registry = new WorkerRegistry();
    private final Failures failures = new Failures(this::isSizedCaller);
    private final SpinPolicy resultSpin = new SpinPolicy();
    private final WatchTimer timer;
    private final GrowthWatch growthWatch;
    private final StartWatch startWatch;
    private final StuckWatch stuckWatch;
    private final Termination termination;
    private final WorkerStarter starter;

    /** Made when the size is first automatic, before that size is set. */
    private volatile @Nullable SizingWatch sizingWatch;

    private volatile Phase phase = Phase.RUNNING;
    private volatile Size size;
    private volatile boolean growsForBacklog = true;
    /** Running, with no worker too many, no failed start and no task put back. One read covers them all. */
    private volatile boolean routine = true;

    public WorkerPool(Store<Runnable> store, int capacity, Size size, ExecutorSettings settings) {
        this.settings = settings;
        this.size = size;
        this.backlog = new Backlog(store, capacity, this);
        StartedThreads threads = new StartedThreads();
        this.timer = new WatchTimer(settings.timerThreadFactory(), threads);
        this.growthWatch = new GrowthWatch(timer, this, registry, states, backlog);
        this.startWatch = new StartWatch(timer, this, registry);
        this.stuckWatch = new StuckWatch(timer, registry, states, settings.stuckAfterNanos());
        this.termination = new Termination(timer, startWatch, threads);
        this.starter = new WorkerStarter(this, registry, states, startWatch, threads, settings);
        this.sizingWatch = size.auto() ? newSizingWatch() : null;
    }

    private SizingWatch newSizingWatch() {
        return new SizingWatch(timer, this, registry, backlog, settings.virtualThreads());
    }

    public Backlog backlog() {
        return backlog;
    }

    public Admission newAdmission() {
        return new Admission(this, states, backlog, settings);
    }

    public LiveStats newStats(Store<Runnable> store, Admission admission) {
        return new LiveStats(store, backlog, states, registry, stuckWatch, failures, admission);
    }

    public Phase phase() {
        return phase;
    }

    public Size size() {
        return size;
    }

    public Failures failures() {
        return failures;
    }

    private boolean isSizedCaller() {
        return size.auto() && settings.overload() == Overload.CALLER_RUNS && !isWorkerThread(Thread.currentThread());
    }

    boolean isRoutine() {
        return routine;
    }

    public boolean hasWork() {
        return phase != Phase.PAUSED && !backlog.isEmpty();
    }

    /** Call before the first task. */
    public void growOnlyWhenFull() {
        growsForBacklog = false;
        updateCanStart();
    }

    /** Returns whether tasks that keep waiting are a reason for another worker. */
    boolean mayGrowForBacklog() {
        return growsForBacklog && mayGrow();
    }

    private boolean hasSurplus() {
        return registry.count() > size.limit();
    }

    boolean mayGrow() {
        return registry.count() < size.limit() && startWatch.failure() == null && phase.startsTasks();
    }

    @Override
    public int active() {
        return states.activeCount();
    }

    @Override
    public int available() {
        if (phase == Phase.PAUSED) {
            return active();
        }
        // Virtual workers retire when idle, and stand ready all the same.
        boolean onDemand = settings.virtualThreads() && startWatch.failure() == null;
        return onDemand ? Math.max(registry.count(), size.limit()) : registry.count();
    }

    @Override
    public int attainable() {
        return mayGrow() ? size.limit() : available();
    }

    @Override
    public boolean isShutdown() {
        return phase.isShutdown();
    }

    @Override
    public void tasksRemoved() {
        if (!routine) {
            applyChange();
        } else {
            // A key's queue may have been put back.
            states.signal();
        }
    }

    // Starting workers

    /** Call after any change that may let a worker start. After the opposite, a stale yes only costs a slow path. */
    synchronized void updateCanStart() {
        boolean mustArm = (size.auto() || mayGrowForBacklog()) && !sizeWatch().isArmed();
        states.setCanStart(mustArm || (mayGrow() && (registry.count() < size.workers() || settings.virtualThreads())));
    }

    /** Returns the watch that decides on further workers while tasks wait. */
    private Watch sizeWatch() {
        return size.auto() ? Objects.requireNonNull(sizingWatch) : growthWatch;
    }

    private void startForBacklog() {
        try {
            boolean wanting = !starter.startForBacklog();
            if (size.auto()) {
                sizeWatch().tryArm();
            } else if (wanting && mayGrowForBacklog()) {
                growthWatch.arm();
            }
            updateCanStart();
        } catch (RuntimeException | Error e) {
            failStart(null, e);
        }
    }

    /** Starts a worker if there are fewer than the maximum. */
    boolean grow() {
        return starter.start(size.limit());
    }

    /** Makes a worker, which counts from now on, unless there may be no more or the limit is reached. */
    synchronized @Nullable Worker register(int limit) {
        return mayGrow() && registry.count() < limit ? registry.add(starter.newWorker(registry.freeNumber())) : null;
    }

    /** Gives up on a worker that has not begun, if there is one, and starts no other until the next retry. */
    void failStart(@Nullable Worker worker, Throwable cause) {
        if (worker != null && !states.cancelStart(worker.status())) {
            return;
        }
        synchronized (this) {
            routine = false;
            startWatch.setFailure(cause);
            if (worker != null) {
                registry.remove(worker);
            }
        }
        applyChange();
        startWatch.report(cause);
    }

    /** Forgets a failed start, if there is one, and then does what any change does. */
    void retryStart() {
        startWatch.setFailure(null);
        applyChange();
    }

    /** Tries again after a failed start: at once if no worker is left, and otherwise if it is time. */
    void retryStartIfDue() {
        if (startWatch.failure() != null && (registry.count() == 0 || startWatch.isRetryDue())) {
            retryStart();
        }
    }

    /** Returns null if there is a worker, or may be one. */
    @Nullable
    Throwable whyNoWorker() {
        return registry.count() == 0 ? startWatch.failure() : null;
    }

    // What a worker asks and tells

    void workerBegan() {
        startWatch.endOutage();
        workerBecameActive();
    }

    void workerBecameActive() {
        stuckWatch.workerBecameActive();
    }

    /** Takes an entry, unless the worker has to park or retire instead. */
    @Nullable
    Runnable takeIfAllowed(Taker<Runnable> taker) {
        if (routine) {
            return taker.poll();
        }
        if (!phase.startsTasks() || hasSurplus()) {
            return null;
        }
        Runnable entry = backlog.takePutBack();
        if (entry == null) {
            return taker.poll();
        }
        updateFlags();
        return entry;
    }

    /** For a worker whose take raced with a pause. Under the monitor, so that a later stop finds the entry. */
    boolean putBackIfPaused(Runnable entry) {
        if (phase != Phase.PAUSED) {
            return false;
        }
        synchronized (this) {
            return phase == Phase.PAUSED && backlog.putBack(entry);
        }
    }

    long keepAliveNanos() {
        return settings.coreTimeout() || registry.count() > size.workers()
                ? settings.keepAliveNanos()
                : Parking.FOREVER;
    }

    /** Returns whether a worker that has no task is to exit. If so it no longer counts, so that no other exits for it. */
    boolean tryRetire(Worker worker, boolean timedOut) {
        if (routine && !timedOut) {
            return false;
        }
        synchronized (this) {
            boolean retire = isDone() || hasSurplus() || (timedOut && keepAliveNanos() != Parking.FOREVER);
            if (retire) {
                registry.remove(worker);
            }
            return retire;
        }
    }

    /** The last look of a worker that is about to park, and last saw the given size. It may wake a submitter. */
    @SuppressWarnings("ReferenceEquality")
    boolean hasReasonToWake(Size seen) {
        backlog.workerParked();
        return hasWork() || phase.isShutdown() || size != seen || hasSurplus();
    }

    /**
     * A worker's last act, whatever ended it. As a rule its thread makes room for another, so a failed start is tried
     * again. One that could not even set itself up counts as a failed start, or its successors would come in a loop.
     */
    void workerEnded(Worker worker, @Nullable Throwable setUpFailure) {
        int before = registry.remove(worker);
        if (setUpFailure != null) {
            failStart(null, setUpFailure);
        } else if (!(settings.virtualThreads() && routine && before < size.workers())) {
            // Skipped for a virtual worker below the limit: it is no searcher, and kept no other from starting.
            retryStart();
        }
    }

    // Changes from outside

    /** From one automatic size to another, the target stays as far as the new ceiling allows. */
    public void resize(Size next) {
        synchronized (this) {
            if (next.auto() && sizingWatch == null) {
                sizingWatch = newSizingWatch();
            }
            routine = false;
            size = next.auto() && size.auto() ? next.withTarget(size.workers()) : next;
        }
        applyChange();
        states.wakeAll();
    }

    /** For the controller. Does nothing, and returns false, unless the size is still the one that it decided on. */
    @SuppressWarnings("ReferenceEquality")
    boolean resizeFrom(Size seen, Size next) {
        synchronized (this) {
            if (size != seen) {
                return false;
            }
            routine = false;
            size = next;
        }
        applyChange();
        states.wakeAll();
        return true;
    }

    /** Returns a sentence on the controller's last decision, or null if the size is fixed. */
    public @Nullable String sizingReason() {
        return size.auto() ? Objects.requireNonNull(sizingWatch).reason() : null;
    }

    /** A task that finds no room is demand for workers, although it does not wait in the backlog. */
    void noteRefusal() {
        if (size.auto()) {
            Objects.requireNonNull(sizingWatch).noteRefusal();
        }
    }

    /** Moves between running and paused, or on towards the end. Any other move does nothing. */
    public void moveTo(Phase next) {
        synchronized (this) {
            // Cleared first: whoever can tell that the phase has moved must not skip reading it.
            routine = false;
            if (!phase.isShutdown() || phase.compareTo(next) < 0) {
                phase = next;
            }
        }
        try {
            if (next == Phase.STOPPING) {
                registry.workers().stream()
                        .map(Worker::thread)
                        .filter(Objects::nonNull)
                        .forEach(Thread::interrupt);
            }
        } finally {
            retryStart();
            if (next.isShutdown()) {
                states.wakeAll();
            }
        }
    }

    /** Draws every consequence that any change can have: termination, and work for workers and blocked submitters. */
    void applyChange() {
        if (updateFlags()) {
            termination.announce();
        }
        backlog.announceRoom();
        states.signal();
    }

    /** Returns whether the executor has terminated. */
    private synchronized boolean updateFlags() {
        // A caller puts its key's queue in the store before it lets go, so it is asked first.
        if (registry.count() == 0 && (phase.isStopped() || !backlog.isAnyKeyOwnedByCaller()) && isDone()) {
            phase = Phase.TERMINATED;
        }
        routine = phase == Phase.RUNNING && !hasSurplus() && startWatch.failure() == null && !backlog.hasPutBack();
        updateCanStart();
        return phase == Phase.TERMINATED;
    }

    private boolean isDone() {
        return phase.isStopped() || (phase == Phase.DRAINING && backlog.isEmpty());
    }

    // Waiting from outside

    /** For a caller that is about to park until a task is done: spins first, for as long as that has been paying. */
    public void spinUntilDone(Future<?> future, long nanos) {
        // At capacity 0 the caller's next task would often find this one still in its place.
        if (nanos > 0 && !future.isDone() && backlog.limit() > 0 && resultSpin.shouldSpin()) {
            resultSpin.spinUntil(future::isDone, nanos);
        }
    }

    public boolean isWorkerThread(Thread thread) {
        return registry.workers().stream().anyMatch(worker -> thread.equals(worker.thread()));
    }

    public List<Runnable> runningVirtualTasks() {
        return VirtualWorker.runningTasks(registry.workers());
    }

    public boolean isQuiescent() {
        return states.isNoneActiveDuring(() -> !backlog.isAnyKeyOwnedByCaller() && !hasWork());
    }

    public boolean awaitTermination(long nanos) throws InterruptedException {
        return termination.await(this, nanos);
    }
}
