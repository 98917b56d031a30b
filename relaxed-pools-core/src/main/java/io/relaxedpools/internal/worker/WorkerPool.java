package io.relaxedpools.internal.worker;

import io.relaxedpools.internal.backlog.Backlog;
import io.relaxedpools.internal.backlog.Workers;
import io.relaxedpools.internal.flow.Group;
import io.relaxedpools.internal.store.PaddedLong;
import io.relaxedpools.internal.store.Taker;
import io.relaxedpools.internal.task.Outcomes;
import io.relaxedpools.internal.wait.Parking;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The workers as a group: when they start, pause and retire, and when the executor has terminated.
 *
 * <p>Decisions are made under this object's monitor and published through volatile fields, so the path of a task only
 * reads. No code of the user's runs under the monitor. Every change ends in {@link #applyChange()}.
 */
public final class WorkerPool implements Workers {
    private final WorkerKind kind;
    private final long keepAliveNanos;
    private final boolean coreTimeout;
    private final Backlog backlog;
    private final Outcomes outcomes;
    private final WorkerStates states = new WorkerStates(this::hasWork, this::startForBacklog);
    private final WorkerRegistry registry = new WorkerRegistry();
    private final StartFailure startFailure = new StartFailure();
    private final PaddedLong ledAt = PaddedLong.of(System.nanoTime() - Throttle.DENSE_NANOS);
    private final Supervision supervision;
    private final int defaultWorkers = Size.defaultWorkers();

    private volatile Phase phase = Phase.RUNNING;
    private volatile Size size;
    /** Running, with no worker too many, no failed start and no task put back. One read covers them all. */
    private volatile boolean routine = true;

    private volatile boolean sized;
    /** Guarded by the monitor. */
    private boolean hasAutoGroup;

    /** Both functions only keep the pool that they are given. */
    public WorkerPool(
            WorkerKind kind,
            Size size,
            long keepAliveNanos,
            boolean coreTimeout,
            Outcomes outcomes,
            Function<Workers, Backlog> backlog,
            Function<WorkerPool, Supervision> supervision) {
        this.kind = kind;
        this.size = size;
        this.sized = size.auto();
        this.keepAliveNanos = keepAliveNanos;
        this.coreTimeout = coreTimeout;
        this.outcomes = outcomes;
        this.backlog = backlog.apply(this);
        this.supervision = supervision.apply(this);
    }

    public Backlog backlog() {
        return backlog;
    }

    public WorkerStates states() {
        return states;
    }

    /** Returns what the workers' {@link Throttle}s share. */
    PaddedLong ledAt() {
        return ledAt;
    }

    public WorkerRegistry registry() {
        return registry;
    }

    public StartFailure startFailure() {
        return startFailure;
    }

    public Outcomes outcomes() {
        return outcomes;
    }

    public Supervision supervision() {
        return supervision;
    }

    public Phase phase() {
        return phase;
    }

    public Size size() {
        return size;
    }

    @Override
    public boolean isRoutine() {
        return routine;
    }

    public boolean hasWork() {
        return phase != Phase.PAUSED && backlog.ready().hasWork();
    }

    boolean hasSurplus() {
        return registry.count() > size.limit();
    }

    public boolean mayGrow() {
        return registry.count() < size.limit() && startFailure.cause() == null && phase.startsTasks();
    }

    // What the backlog asks and tells

    @Override
    public boolean isShutdown() {
        return phase.isShutdown();
    }

    @Override
    public boolean isStopped() {
        return phase.isStopped();
    }

    @Override
    public boolean startsTasks() {
        return phase.startsTasks();
    }

    @Override
    public void signal() {
        states.signal();
    }

    @Override
    public void backlogChanged() {
        if (routine) {
            states.signal();
        } else {
            applyChange();
        }
    }

    @Override
    public int active() {
        return states.activeCount();
    }

    @Override
    public int busy() {
        return registry.busy();
    }

    @Override
    public int available() {
        if (phase == Phase.PAUSED) {
            // A worker that has only woken up, or begun, is active too.
            return active() == 0 ? 0 : busy();
        }
        boolean standReady = kind.retiresWhenIdle() && startFailure.cause() == null;
        return standReady ? Math.max(registry.count(), size.limit()) : registry.count();
    }

    @Override
    public int attainable() {
        return mayGrow() ? size.limit() : available();
    }

    @Override
    public int limit() {
        return size.limit();
    }

    @Override
    public void noteRefusal() {
        if (sized) {
            supervision.noteRefusal();
        }
    }

    @Override
    public boolean isAuto() {
        return size.auto();
    }

    @Override
    public int ceiling() {
        return size.maxWorkers();
    }

    @Override
    public int initial() {
        return Math.min(defaultWorkers, ceiling());
    }

    @Override
    public boolean isSized() {
        return sized;
    }

    @Override
    public void noteSubmission(Runnable entry, @Nullable Group group) {
        Worker worker = Worker.ofThread();
        if (worker != null) {
            worker.children.add(worker.completed(), entry, equals(worker.pool), group, worker.group());
        }
    }

    @Override
    public void noteBacklog() {
        supervision.noteBacklog();
    }

    @Override
    public void noteDelay() {
        supervision.noteDelay();
    }

    @Override
    public synchronized void noteAutoGroup() {
        hasAutoGroup = true;
        sized = true;
    }

    public @Nullable Worker currentWorkerIfSized() {
        Worker worker = sized ? Worker.ofThread() : null;
        return worker != null && equals(worker.pool) ? worker : null;
    }

    /** For the thread of a task that has failed. Returns whether that is a worker's, if a controller needs to know. */
    public boolean noteFailure() {
        Worker worker = currentWorkerIfSized();
        if (worker == null) {
            return false;
        }
        Group group = worker.noteFailure();
        if (group != null ? group.isAuto() && group.limit() > initial() : size.workers() > initial()) {
            supervision.noteFailure();
        }
        return true;
    }

    // Starting workers

    /** Call after any change that may let a worker start. After the opposite, a stale yes only costs a slow path. */
    public synchronized void updateCanStart() {
        boolean onDemand = mayGrow() && (registry.count() < size.workers() || kind.retiresWhenIdle());
        states.setCanStart(onDemand || supervision.wantsToHearOfBacklog());
    }

    private void startForBacklog() {
        try {
            supervision.tasksWait(!kind.startForBacklog(this));
            updateCanStart();
        } catch (RuntimeException | Error e) {
            failStart(null, e);
        }
    }

    @Override
    public boolean grow() {
        return start(size.limit());
    }

    /** Starts a worker if there are fewer than the limit. */
    boolean start(int limit) {
        Worker worker = null;
        try {
            worker = register(limit);
            if (worker != null) {
                kind.launch(worker, supervision);
            }
            return worker != null;
        } catch (RuntimeException | Error e) {
            failStart(worker, e);
            return false;
        }
    }

    /** Makes a worker, which counts from now on, unless there may be no more or the limit is reached. */
    synchronized @Nullable Worker register(int limit) {
        return mayGrow() && registry.count() < limit
                ? registry.add(kind.newWorker(registry.freeNumber(), this), !kind.retiresWhenIdle())
                : null;
    }

    /** Gives up on a worker that has not begun, if there is one, and starts no other until the next retry. */
    public void failStart(@Nullable Worker worker, Throwable cause) {
        if (worker != null && !states.cancelStart(worker.status())) {
            return;
        }
        synchronized (this) {
            routine = false;
            startFailure.set(cause);
            if (worker != null) {
                registry.remove(worker);
            }
        }
        applyChange();
        supervision.watchStarts();
        startFailure.logOnce(cause);
    }

    /** Forgets a failed start, if there is one, and then does what any change does. */
    public void retryStart() {
        startFailure.set(null);
        applyChange();
    }

    @Override
    public void retryStartIfDue() {
        if (startFailure.cause() != null && (registry.count() == 0 || startFailure.isRetryDue())) {
            retryStart();
        }
    }

    @Override
    public @Nullable Throwable whyNoWorker() {
        return registry.count() == 0 ? startFailure.cause() : null;
    }

    // What a worker asks and tells

    void workerBegan() {
        startFailure.endOutage();
        workerBecameActive();
    }

    void workerBecameActive() {
        supervision.workerBecameActive();
    }

    boolean mayTake() {
        return routine || (phase.startsTasks() && !hasSurplus());
    }

    /** Takes an entry, unless the worker has to park or retire instead. */
    @Nullable
    Runnable takeIfAllowed(Taker<Runnable> taker) {
        if (routine) {
            return taker.poll();
        }
        if (!mayTake()) {
            return null;
        }
        Runnable entry = backlog.ready().pollPutBack();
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
            return phase == Phase.PAUSED && backlog.ready().putBack(entry);
        }
    }

    long keepAliveNanos() {
        return coreTimeout || registry.count() > size.workers() ? keepAliveNanos : Parking.FOREVER;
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
        backlog.places().workerParked();
        return hasWork() || isDone() || size != seen || hasSurplus();
    }

    /**
     * A worker's last act, whatever ended it. As a rule its thread makes room for another, so a failed start is tried
     * again. One that could not even set itself up counts as a failed start, or its successors would come in a loop.
     */
    void workerEnded(Worker worker, @Nullable Throwable setUpFailure) {
        int before = registry.remove(worker);
        if (setUpFailure != null) {
            failStart(null, setUpFailure);
        } else if (!(kind.retiresWhenIdle() && routine && before < size.workers())) {
            // Skipped for such a worker below the limit: it is no searcher, and kept no other from starting.
            retryStart();
        }
    }

    // Changes from outside

    /** From one automatic size to another, the target stays as far as the new ceiling allows. */
    public void resize(Size next) {
        synchronized (this) {
            routine = false;
            size = next.auto() && size.auto() ? next.withTarget(size.workers()) : next;
            sized = next.auto() || hasAutoGroup;
        }
        backlog.limitsChanged();
        applyChange();
        states.wakeAll();
    }

    /** For the controller. Does nothing, and returns false, unless the size is still the one that it decided on. */
    @SuppressWarnings("ReferenceEquality")
    public boolean resizeFrom(Size seen, Size next) {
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
            if (sized && phase.startsTasks() && (next == Phase.RUNNING || !backlog.isEmpty())) {
                noteBacklog();
            }
        }
    }

    /** Draws every consequence that any change can have: termination, and work for workers and blocked submitters. */
    void applyChange() {
        if (updateFlags()) {
            supervision.terminated();
        }
        backlog.places().announceRoom();
        if (isDone()) {
            states.wakeAll();
        }
        states.signal();
    }

    /** Returns whether the executor has terminated. */
    private synchronized boolean updateFlags() {
        // A caller hands its slot over before it lets go, so it is asked first.
        if (registry.count() == 0 && (phase.isStopped() || !backlog.keys().hasCallers()) && isDone()) {
            phase = Phase.TERMINATED;
        }
        routine = phase == Phase.RUNNING
                && !hasSurplus()
                && startFailure.cause() == null
                && !backlog.ready().hasPutBack();
        updateCanStart();
        return phase == Phase.TERMINATED;
    }

    private boolean isDone() {
        return phase.isStopped() || (phase == Phase.DRAINING && backlog.isEmpty());
    }

    // Waiting from outside

    public boolean isWorkerThread(Thread thread) {
        return registry.workers().stream().anyMatch(worker -> thread.equals(worker.thread()));
    }

    public boolean isQuiescent() {
        return states.isNoneActiveDuring(
                () -> !backlog.keys().hasCallers() && (phase == Phase.PAUSED || backlog.isEmpty()));
    }
}
