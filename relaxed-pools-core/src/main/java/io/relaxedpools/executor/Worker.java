package io.relaxedpools.executor;

import io.relaxedpools.cpu.internal.Placement;
import io.relaxedpools.internal.Waiters;
import io.relaxedpools.internal.store.PaddedLong;
import io.relaxedpools.internal.store.SlowPath;
import io.relaxedpools.internal.store.Taker;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One thread's loop: take a task, run it, and wait when there is none. Fields that are not volatile are its own. */
final class Worker implements ExecutorStats.WorkerStats {
    private static final Function<Worker, Boolean> REST = Worker::rest;
    private static final Consumer<Waiters> DROP_BATON = Waiters::dropBaton;
    private static final Consumer<Worker> LAP = Worker::lap;

    final int number;
    final Thread thread;

    private final Crew crew;
    private final Backlog backlog;
    private final Pace pace;
    private final Vigil vigil = new Vigil();
    /** Opaque: one writer, and readers draw no conclusion about other memory from it. */
    private final PaddedLong completed = PaddedLong.of(0);
    /** Odd while the worker is active. */
    private volatile long spells;
    /** A task given to this worker directly, as happens at capacity 0. */
    private @Nullable Runnable handed;

    private boolean holdsBaton = true;
    private long completedWhenIdle = -1;
    private long completedWhenWatched;
    private long idleSince;

    Worker(Crew crew, int number, @Nullable Runnable firstTask) {
        this.crew = crew;
        this.backlog = crew.backlog;
        this.pace = Pace.of(crew.cover);
        this.number = number;
        this.handed = firstTask;
        this.thread = Objects.requireNonNull(
                crew.settings.threadFactory().newThread(this::live), "the thread factory returned no thread");
    }

    private void live() {
        try {
            Placement placement = crew.settings.placement();
            Placement.unpin();
            placement.pin(number);
            Taker<Runnable> taker = backlog.store.attach(placement.nodeOf(number));
            try {
                work(taker);
            } finally {
                taker.detach();
            }
        } finally {
            // Only an error in the executor itself, such as running out of memory, ends a worker that holds a task.
            runHanded();
            setActive(false);
            try {
                crew.leave(this);
            } finally {
                dropBaton();
            }
        }
    }

    private void work(Taker<Runnable> taker) {
        while (true) {
            // Active before the phase is read, so that whoever pauses and then finds nobody active is right.
            setActive(true);
            if (crew.needsAttention() && !heed()) {
                return;
            }
            if (runHanded() || !runUntilEmpty(taker)) {
                continue;
            }
            if (Boolean.FALSE.equals(SlowPath.call(REST, this))) {
                return;
            }
        }
    }

    /** Follows a pause, a resize or a stop. Returns false if the worker is to exit. */
    private boolean heed() {
        while (true) {
            Phase phase = crew.phase();
            if (handed == null && (phase.isStopped() || (crew.hasSurplus() && crew.tryRetire(this, false)))) {
                return false;
            }
            if (phase != Phase.PAUSED) {
                return true;
            }
            setActive(false);
            crew.awaitResume(handed == null);
            setActive(true);
        }
    }

    /** Returns true if the store was empty, and false if the crew needs attention. */
    private boolean runUntilEmpty(Taker<Runnable> taker) {
        while (runNext(taker)) {
            if (crew.needsAttention()) {
                return false;
            }
        }
        return true;
    }

    /** A method of its own, so that no frame of a waiting worker refers to its last task. */
    private boolean runNext(Taker<Runnable> taker) {
        Runnable entry = taker.poll();
        if (entry == null) {
            return false;
        }
        run(backlog.open(entry));
        return true;
    }

    private boolean runHanded() {
        Runnable task = handed;
        if (task == null) {
            return false;
        }
        handed = null;
        run(task);
        return true;
    }

    private void run(Runnable task) {
        try {
            // Before the task, which may block for ever: the next waiting task gets a worker of its own.
            dropBaton();
        } finally {
            // The phase is read after the flag is cleared, so a stop's interrupt is never lost.
            Thread.interrupted();
            if (crew.needsAttention() && crew.phase().isStopped()) {
                thread.interrupt();
            }
            try {
                task.run();
            } catch (Throwable failure) {
                report(failure);
            }
            long count = completed.getOpaque() + 1;
            completed.setOpaque(count);
            if ((count & (Pace.LAP - 1)) == 0) {
                SlowPath.run(LAP, this);
            }
        }
    }

    private void lap() {
        pace.lap(completed());
    }

    private void report(Throwable failure) {
        try {
            crew.failed.increment();
            thread.getUncaughtExceptionHandler().uncaughtException(thread, failure);
        } catch (Throwable ignored) {
            // The JVM ignores what a handler throws, too.
        }
    }

    /** Waits for a reason to look at the store again. Returns false if the worker is to exit. */
    private boolean rest() {
        if (pace.linger(completed())) {
            return true;
        }
        long parkingCost = crew.idle.parkingCost();
        if (vigil.begin(parkingCost) && watchAwake()) {
            return true;
        }
        setActive(false);
        if (crew.phase().isShutdown() && backlog.store.isEmpty()) {
            return false;
        }
        if (completedWhenIdle != completed()) {
            completedWhenIdle = completed();
            idleSince = System.nanoTime();
        }
        Size size = crew.size();
        long left = Waiters.remaining(crew.keepAliveNanos(), idleSince);
        if (left <= 0) {
            return !crew.tryRetire(this, true);
        }
        Thread.interrupted();
        BooleanSupplier ready = () -> hasReasonToLook(size);
        boolean held = holdsBaton;
        holdsBaton = true;
        handed = (Runnable) crew.idle.await(held, left, ready);
        vigil.parked(parkingCost);
        while (handed == null && !crew.needsAttention() && crew.cover.standBy()) {
            Thread.interrupted();
        }
        return true;
    }

    /** Spins with the only baton in hand, so that submitters wake nobody and no second worker spins. */
    private boolean watchAwake() {
        // At capacity 0 tasks are handed only to parked workers.
        if (backlog.capacity() == 0 || completedWhenWatched == completed() || !crew.idle.trySoleBaton(holdsBaton)) {
            return false;
        }
        holdsBaton = true;
        // One spin for each task that it has run: a worker that loses the task which it saw goes on to park.
        completedWhenWatched = completed();
        return vigil.spinUntil(() -> !backlog.store.isEmpty());
    }

    /** Called once this worker is listed as parked, from when it can be handed a task. */
    @SuppressWarnings("ReferenceEquality")
    private boolean hasReasonToLook(Size sizeBefore) {
        backlog.submitters.signalIfNeeded();
        return !backlog.store.isEmpty() || crew.phase().isShutdown() || crew.size() != sizeBefore || crew.hasSurplus();
    }

    private void dropBaton() {
        if (holdsBaton) {
            holdsBaton = false;
            SlowPath.run(DROP_BATON, crew.idle);
        }
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // one writer
    private void setActive(boolean active) {
        if (active == isActive()) {
            return;
        }
        spells++;
        if (active) {
            crew.activity.begin();
            crew.stuckWatch.workerBecameActive();
        } else {
            pace.release();
            crew.activity.end();
        }
    }

    /** Returns a number that stays the same only while the worker stays with one task, or stays idle. */
    long progress() {
        return spells + completed();
    }

    boolean isBlocked() {
        return isActive() && thread.getState() != Thread.State.RUNNABLE;
    }

    @Override
    public String name() {
        return thread.getName();
    }

    @Override
    public long completed() {
        return completed.getOpaque();
    }

    @Override
    public boolean isActive() {
        return (spells & 1) == 1;
    }
}
