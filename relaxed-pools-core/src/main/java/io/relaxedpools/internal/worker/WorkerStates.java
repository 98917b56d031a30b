package io.relaxedpools.internal.worker;

import io.relaxedpools.internal.jit.SlowPath;
import io.relaxedpools.internal.store.PaddedLong;
import io.relaxedpools.internal.wait.ParkedThreads;
import io.relaxedpools.internal.wait.Parking;
import io.relaxedpools.internal.wait.SpinPolicy;
import io.relaxedpools.internal.wait.StackGuard;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * The waiting protocol: the states of the workers, and every transition between them. It follows the schedulers of Go
 * and tokio, and throttles wake-ups much as Kotlin's and folly's do.
 *
 * <h2>Glossary</h2>
 *
 * <p>There is <em>work</em> if a task waits and the executor is not paused. To {@link #signal} is to make sure that some
 * worker will look for it. A <em>searcher</em> is a worker that is {@code SEARCHING} or {@code SPINNING}, or that a
 * signal has chosen and that is still waking up. On virtual threads it is the {@link Dispatcher}.
 *
 * <pre>
 * STARTING   --begin-------> RUNNING      its thread has reached our code
 * STARTING   --cancelStart-> RETIRING     its thread failed to start, or ended without reaching it
 * RUNNING    --spin--------> SPINNING     it found no task; the spin ends in SEARCHING
 * RUNNING    --park--------> PARKED       it found no task and may not spin; the park ends in SEARCHING
 * SEARCHING  --foundTask---> RUNNING
 * SEARCHING  --park--------> PARKED
 * any begun  --retire------> RETIRING     it is idle or surplus, the executor stops, or an error ends its loop
 * </pre>
 *
 * <h2>The rule</h2>
 *
 * <p>No task may wait for long while a worker is idle, yet a submit should seldom pay for an unpark. So <b>a signal wakes a
 * worker only if there is no searcher, and whoever stops being a searcher looks for work afterwards.</b> A burst fans
 * out one worker at a time, each waking the next before it runs a task that may block for ever.
 *
 * <p>If no worker is parked, a signal starts some. A starting worker is not a searcher, as its thread comes from the
 * user's factory and may be slow or never arrive. Waking a worker for every task was rejected for its system call, and handing
 * tasks to workers directly because it ties a task to a thread that may not get a CPU.
 *
 * <h2>Throttling</h2>
 *
 * <p>Among tasks that are shorter than a wake-up, a worker that is awake gets to the next one sooner than a sleeper would.
 * Such a worker makes itself the <em>lead</em> when it finds a task after a wait; {@link Throttle} judges when. Another that
 * then parks becomes the <em>standby</em>: it sleeps for a millisecond at most, and is the last to be chosen. <b>While there are both, a signal wakes nobody,
 * and whoever stops being either looks for work afterwards.</b> So a task waits for the lead, or for the standby if the lead
 * blocks. The lead has no slot of its own: the tasks that it submits wait in the store, where anyone can take them.
 *
 * <h2>The races</h2>
 *
 * <p>In each, both sides write and then read, and all accesses are volatile or fenced, so at least one sees the other.
 *
 * <ol>
 *   <li>A submitter adds a task, then reads the number of searchers. A searcher takes itself off that number, then
 *       looks for work: with a signal if it has found a task or retires, and by race 2 if it parks.
 *   <li>A submitter adds a task, then reads the list of parked workers. A worker lists itself, then looks for work.
 *   <li>A submitter adds a task, then reads whether a worker can start. {@link WorkerPool} makes a change, such as
 *       dropping a retired worker or ending a pause, then signals.
 *   <li>A submitter adds a task, then reads whether there are a lead and a standby. The lead gives up its part before it
 *       parks or retires, and the standby as it wakes; each then looks for work as in race 1.
 * </ol>
 *
 * <p>A signal counts the worker that it is about to choose as a searcher, and so is one itself until it has found that
 * worker. The number cannot leak: a signal that wakes nobody takes its count back, a worker that is awake can tell
 * from its state whether it is counted, and every way out of a worker's loop goes through {@link #retire}. A searcher that loses its CPU does
 * delay the waking of others until it runs again.
 */
public final class WorkerStates {
    private static final Consumer<WorkerStates> WAKE_OR_START = WorkerStates::wakeOrStart;
    private static final long ACTIVATION = (1L << Integer.SIZE) + 1;

    // The word of the searchers, from the lowest bit: a standby, a lead, 30 bits of count, and which worker leads.
    private static final int STANDBY = 1;
    private static final int LEAD = 2;
    private static final int THROTTLED = STANDBY | LEAD;
    private static final int SEARCHER = 4;
    private static final long LEAD_MASK = (-1L << Integer.SIZE) | LEAD;

    enum State {
        STARTING,
        /** Running a task, or fetching the next. */
        RUNNING,
        /** Back from a park or a spin, and about to look for a task. */
        SEARCHING,
        SPINNING,
        PARKED,
        /** The last state, also of a worker that never began. */
        RETIRING;

        boolean isActive() {
            return this == RUNNING || isSearcher();
        }

        private boolean isSearcher() {
            return this == SEARCHING || this == SPINNING;
        }
    }

    /** One worker's state. Once it has begun, only the worker's own thread changes it. */
    static final class Status {
        private final AtomicReference<State> state = new AtomicReference<>(State.STARTING);
        /** Its bits in the word of the searchers, while it leads. */
        private final long asLead;
        /** Whether it is to lead when it next finds a task. Confined to the worker. */
        boolean wantsLead;

        Status(int number) {
            asLead = ((long) number << Integer.SIZE) | LEAD;
        }

        @SuppressWarnings("NullAway") // never set to null
        State get() {
            return state.get();
        }
    }

    private final PaddedLong searchers = PaddedLong.of(0);
    /** The low half counts the active workers; the high half changes whenever one becomes active. */
    private final PaddedLong activity = PaddedLong.of(0);

    private final ParkedThreads parked = new ParkedThreads(true);
    private final SpinPolicy spinning = new SpinPolicy();
    private final BooleanSupplier hasWork;
    /** Gives the waiting tasks new workers, as far as the size allows. Throws nothing. */
    private final Runnable starter;
    /** 1 if a signal that finds nobody parked is to call the starter, otherwise 0. */
    private volatile int canStart = 1;

    WorkerStates(BooleanSupplier hasWork, Runnable starter) {
        this.hasWork = hasWork;
        this.starter = starter;
    }

    /** Call after a volatile write that may have made work. While a worker searches or all are busy, it only reads. */
    void signal() {
        int noSearcher = ((int) searchers.get() - THROTTLED) >> 31;
        SlowPath.runIf(noSearcher & (parked.waiting() | canStart), WAKE_OR_START, this);
    }

    /** Whoever makes this true signals afterwards, or else looks for work itself (race 3). */
    void setCanStart(boolean can) {
        canStart = can ? 1 : 0;
    }

    private void wakeOrStart() {
        StackGuard.ensure();
        while (ParkedThreads.mayHold(hasWork)) {
            if (!parked.isAnyWaiting()) {
                // Asked again, as the starter takes locks.
                if (canStart != 0) {
                    starter.run();
                }
                return;
            }
            if (!addSearcherBelow(THROTTLED) || passCountToParkedWorker()) {
                return;
            }
            // The worker woke by itself. Signals were ignored meanwhile, so this goes round again (race 1).
        }
    }

    private boolean passCountToParkedWorker() {
        boolean passed = false;
        try {
            passed = parked.wakeOne();
            return passed;
        } finally {
            if (!passed) {
                searchers.addAndGet(-SEARCHER);
            }
        }
    }

    /** Wakes the parked workers, so that they notice a new size or a shutdown. */
    void wakeAll() {
        parked.wakeAll();
    }

    /** Returns false if the start has been cancelled, and the thread must do nothing. */
    boolean begin(Status worker) {
        if (!worker.state.compareAndSet(State.STARTING, State.RUNNING)) {
            return false;
        }
        activity.addAndGet(ACTIVATION);
        return true;
    }

    /** For another thread to call. Returns false if the worker has begun after all. */
    boolean cancelStart(Status worker) {
        return worker.state.compareAndSet(State.STARTING, State.RETIRING);
    }

    /** Makes a spinner or a {@link Dispatcher} the one searcher, if there is none. */
    boolean beginSearch() {
        return addSearcherBelow(SEARCHER);
    }

    private boolean addSearcherBelow(int bound) {
        for (long word = searchers.get(); (int) word < bound; word = searchers.get()) {
            if (searchers.compareAndSet(word, word + SEARCHER)) {
                return true;
            }
        }
        return false;
    }

    /** Returns whether it led. The caller looks for work afterwards, or signals (race 4). */
    private boolean stopLeading(Status worker) {
        for (long word = searchers.get(); (word & LEAD_MASK) == worker.asLead; word = searchers.get()) {
            if (searchers.compareAndSet(word, word & ~LEAD_MASK)) {
                return true;
            }
        }
        return false;
    }

    /** The caller signals afterwards (race 1). */
    void endSearch() {
        searchers.addAndGet(-SEARCHER);
    }

    void foundTask(Status worker) {
        if (worker.get() == State.SEARCHING) {
            worker.state.set(State.RUNNING);
            long word;
            long lead;
            do {
                word = searchers.get();
                long before = word & LEAD_MASK;
                lead = worker.wantsLead ? worker.asLead : before == worker.asLead ? 0 : before;
            } while (!searchers.compareAndSet(word, ((word - SEARCHER) & ~LEAD_MASK) | lead));
            signal();
        }
    }

    /**
     * Waits awake, if the worker is not just back from a wait, nobody else searches and spinning pays. Returns whether it saw
     * work.
     */
    boolean spin(Status worker) {
        if (worker.get() != State.RUNNING || !spinning.shouldSpin() || !beginSearch()) {
            return false;
        }
        worker.state.set(State.SPINNING);
        boolean sawWork = spinning.spinUntil(hasWork, Parking.FOREVER);
        worker.state.set(State.SEARCHING);
        return sawWork;
    }

    /**
     * Sleeps until a signal, an interrupt or the timeout, unless {@code ready} holds. It must whenever there is work.
     *
     * @param standbyNanos the timeout if it becomes the standby; {@link Parking#FOREVER} if it is not to
     */
    void park(Status worker, long nanos, long standbyNanos, BooleanSupplier ready) {
        // A lead is the one to wake next, which the standby is not.
        boolean standby = !stopLeading(worker) && standbyNanos != Parking.FOREVER && becomeStandby();
        deactivate(worker, State.PARKED);
        // If the park throws, the worker retires and signals.
        int change = standby ? -STANDBY : 0;
        try {
            change += parked.park(standby ? Math.min(nanos, standbyNanos) : nanos, ready, standby) ? 0 : SEARCHER;
        } finally {
            if (change != 0) {
                searchers.addAndGet(change);
            }
        }
        worker.state.set(State.SEARCHING);
        activity.addAndGet(ACTIVATION);
    }

    private boolean becomeStandby() {
        for (long word = searchers.get(); (word & STANDBY) == 0; word = searchers.get()) {
            if (searchers.compareAndSet(word, word | STANDBY)) {
                return true;
            }
        }
        return false;
    }

    /** Takes a worker out of any state, also after an error. The caller signals afterwards (races 1 and 3). */
    void retire(Status worker) {
        var unused = stopLeading(worker);
        deactivate(worker, State.RETIRING);
    }

    private void deactivate(Status worker, State next) {
        State last = worker.get();
        worker.state.set(next);
        if (last.isSearcher()) {
            searchers.addAndGet(-SEARCHER);
        }
        if (last.isActive()) {
            activity.addAndGet(-1);
        }
    }

    /** Throws nothing. */
    boolean mayHaveWork() {
        return ParkedThreads.mayHold(hasWork);
    }

    public boolean isAnyIdle() {
        return (int) searchers.get() >= SEARCHER || parked.isAnyWaiting();
    }

    /** For tests. */
    public boolean isThrottled() {
        return (searchers.get() & THROTTLED) == THROTTLED;
    }

    public int activeCount() {
        return (int) activity.get();
    }

    /** Returns whether the condition held, and no worker was active while it was checked. */
    boolean isNoneActiveDuring(BooleanSupplier condition) {
        long before = activity.get();
        return (int) before == 0 && condition.getAsBoolean() && activity.get() == before;
    }
}
