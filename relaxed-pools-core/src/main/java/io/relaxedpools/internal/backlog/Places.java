package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.Capacity;
import io.relaxedpools.internal.flow.KeyFlow;
import io.relaxedpools.internal.store.PaddedLong;
import io.relaxedpools.internal.store.Tally;
import io.relaxedpools.internal.timer.Timer;
import io.relaxedpools.internal.wait.StackGuard;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The limit on waiting tasks.
 *
 * <p>Under a limit a task holds a <em>place</em> from when it is accepted until it has run or is dropped, and there are as
 * many places as the capacity plus the workers. So a submitter need not wait to see an idle worker arrive, and capacity 0
 * is no special case. The workers' places are for tasks that they could run, so at most {@code capacity} tasks may wait
 * <em>behind</em> others in a {@link KeyFlow}.
 *
 * <p>An executor that was built without a limit gives out no places until one is set, which makes its submits free. A task
 * from before is <em>bare</em>. Those are counted once, when the limit comes, and take up room until they have ended. Tasks
 * that come or go during that count can be missed.
 *
 * <p>The limit can be exceeded by one task for each worker, if a pause, a smaller size or a failed start takes away the
 * workers that those tasks were accepted for. And tasks behind their keys can fill it while workers are idle. A task
 * for an idle key, or with none, then still gets a worker's place, unless the limit was lowered or first set while they
 * waited.
 */
public final class Places {
    private final Capacity capacity;
    private final Workers workers;
    private final BooleanSupplier noneIsReady;
    /** Whether the executor has had a limit from the start, so that every task holds a place even if that is lifted. */
    private final boolean allPlaced;

    private final FullFlag full = new FullFlag();
    private final BooleanSupplier mayProceed = this::mayProceed;
    /** Made when the first submitter blocks. */
    private volatile @Nullable BlockedSubmitters blocked;

    private final PaddedLong placedBehind = PaddedLong.of(0);
    private final Tally bareBehind = new Tally(1);
    /** Bare tasks under a limit that are ready or running. It falls below zero if some were missed in the count. */
    private final AtomicLong bare = new AtomicLong();
    /** Whether more tasks may be waiting than the limit allows, as it came after them. */
    private volatile boolean lowered;

    Places(int limit, Workers workers, BooleanSupplier noneIsReady) {
        this.capacity = Capacity.of(limit);
        this.workers = workers;
        this.noneIsReady = noneIsReady;
        this.allPlaced = capacity.isBounded();
    }

    /** Takes whether a submitter may need no place, as it runs its task itself. */
    BlockedSubmitters blocked(boolean callersRun, Timer timer) {
        BlockedSubmitters made = blocked;
        return made != null ? made : makeBlocked(callersRun, timer);
    }

    private synchronized BlockedSubmitters makeBlocked(boolean callersRun, Timer timer) {
        BlockedSubmitters made = blocked;
        if (made == null) {
            made = new BlockedSubmitters(callersRun ? () -> true : mayProceed, workers, timer);
            blocked = made;
        }
        return made;
    }

    public int limit() {
        return capacity.limit();
    }

    /** Returns whether a new task needs a place. */
    boolean areNeeded() {
        return allPlaced || capacity.isBounded();
    }

    /** Returns whether an entry that is no job holds a place. */
    boolean areImplied() {
        return allPlaced;
    }

    // Taking and freeing

    /** Takes a place if one is free, or comes with a new worker. */
    boolean tryReserve(boolean mayPause) {
        int available = workers.available();
        if (tryReserve(available, mayPause)) {
            return true;
        }
        if (available < workers.limit()) {
            return reserveWithNewWorker();
        }
        // Room can come from mending the count of bare tasks, which nobody announces.
        if (bare.get() <= 0) {
            full.setUnless(mayProceed);
        }
        workers.noteRefusal();
        return false;
    }

    /** The linearization point of the limit. */
    private boolean tryReserve(int workerCount, boolean mayPause) {
        boolean reserved = capacity.tryReserve(allPlaced ? workerCount : workerCount - bareTasks(), mayPause);
        if (reserved && lowered) {
            lowered = false;
        }
        return reserved;
    }

    private boolean reserveWithNewWorker() {
        // In an outage the timer has no thread either, so recovery is up to the submitters.
        workers.retryStartIfDue();
        int attainable = workers.attainable();
        if (attainable > workers.available()) {
            // Even a start that fails needs some stack, to give the place back.
            StackGuard.ensureTwice();
        }
        if (!tryReserve(attainable, false)) {
            return false;
        }
        // Another submitter may have started the last worker that there may be, which is as good.
        if (workers.grow() || workers.available() >= attainable) {
            return true;
        }
        release(true);
        return tryReserve(workers.available(), false);
    }

    /** For a task that was ready and has run or been removed, or that was not added after all. */
    void release(boolean placed) {
        if (placed) {
            capacity.free(1);
            announceRoom();
        } else if (capacity.isBounded()) {
            bare.decrementAndGet();
            announceRoom();
        }
    }

    /** For an entry that is no job. */
    public void releasePlain() {
        release(allPlaced);
    }

    /** Counts a task as behind others, unless as many are as may be. It wakes nobody, and nor does {@link #leaveBehind}. */
    boolean tryGoBehind(boolean placed) {
        if (!placed) {
            bareBehind.increment();
            return true;
        }
        long count;
        do {
            count = placedBehind.get();
            if (count + bareBehind.sum() >= limit()) {
                return false;
            }
        } while (!placedBehind.compareAndSet(count, count + 1));
        return true;
    }

    /** The task counts as ready from here on. The caller announces the room. */
    void leaveBehind(boolean placed) {
        if (placed) {
            placedBehind.addAndGet(-1);
            return;
        }
        if (capacity.isBounded()) {
            bare.incrementAndGet();
        }
        bareBehind.add(-1);
    }

    /** Call after any volatile write that may have made room, and under no flow's lock. */
    public void announceRoom() {
        full.clear();
        BlockedSubmitters waiting = blocked;
        if (waiting != null) {
            waiting.signal();
        }
    }

    /** One active worker fewer may show that the count of bare tasks was too high. */
    public void workerParked() {
        if (bare.get() > 0) {
            announceRoom();
        }
    }

    // Reading

    boolean isKnownFull() {
        return full.isSet();
    }

    /** Submitters that find the flag set refuse without a word. This has the next one tell the workers. */
    public void forgetFullness() {
        full.clear();
    }

    boolean mayProceed() {
        return inUse() - workers.attainable() < limit() || !capacity.isBounded() || workers.isShutdown();
    }

    /** Returns whether submitters are blocked whom more workers would help. */
    public boolean areAwaited() {
        BlockedSubmitters waiting = blocked;
        return waiting != null && waiting.isAnyWaiting() && !mayProceed();
    }

    boolean hasRoomBehind() {
        return behind() < limit();
    }

    long behind() {
        return placedBehind.get() + bareBehind.sum();
    }

    private long inUse() {
        return capacity.used() + (allPlaced ? 0 : bareTasks());
    }

    private long placedAndNotBehind() {
        return capacity.used() - placedBehind.get();
    }

    private long bareTasks() {
        long count = bare.get();
        if (count > 0 && noneIsReady.getAsBoolean()) {
            // A task that ended during the count may have been taken for running. Now all that are left do run.
            bare.compareAndSet(count, Math.min(count, Math.max(0, workers.active() - placedAndNotBehind())));
            count = bare.get();
        }
        return Math.max(0, count) + bareBehind.sum();
    }

    /** Under a limit, leaves out the tasks beyond it that a worker is about to take. */
    long waiting(long accepted) {
        if (!capacity.isBounded()) {
            return accepted;
        }
        return Math.min(accepted, lowered ? Math.max(limit(), inUse() - workers.available()) : limit());
    }

    public int remaining() {
        long waiting = Math.max(0, inUse() - workers.active());
        return capacity.isBounded() ? (int) Math.max(0, limit() - waiting) : Integer.MAX_VALUE;
    }

    /** Returns how many workers the accepted tasks need, if no more than the capacity are to wait. */
    public int workersOwed() {
        return capacity.isBounded() ? (int) Math.max(0, inUse() - limit()) : 0;
    }

    // Changing the limit

    /** Returns whether the bare tasks have to be counted. From here on they are counted down as they end. */
    boolean setLimit(int limit) {
        boolean wereNeeded = areNeeded();
        if (!wereNeeded) {
            bare.set(0);
        }
        boolean lower = limit < limit();
        capacity.setLimit(limit);
        if (lower) {
            lowered = true;
        }
        return !wereNeeded && areNeeded();
    }

    /** Takes how many workers had a task, and then how many bare and placed tasks were ready. */
    void addBare(int running, long readyBare, long readyPlaced) {
        long placedAndRunning = Math.max(0, placedAndNotBehind() - readyPlaced);
        bare.addAndGet(readyBare + Math.max(0, running - placedAndRunning));
    }
}
