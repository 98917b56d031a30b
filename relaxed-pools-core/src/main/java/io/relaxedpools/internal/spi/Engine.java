package io.relaxedpools.internal.spi;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RunnableFuture;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * What the Spring module needs of a {@code RelaxedExecutor}, and users do not. An <em>entry</em> that it returns goes to
 * the executor's {@code execute} once, and carries its key and its limits there.
 */
public interface Engine {
    /** Takes an executor's {@code stats()}, so that the executor needs no public method for this. */
    static Engine behind(Object stats) {
        return ((Source) stats).engine();
    }

    /** Implemented by an executor's {@code stats()}. */
    interface Source {
        Engine engine();
    }

    /** How a future answers where those of the JDK differ. Each is also a call without options. */
    enum Style implements Call {
        /** As a {@code FutureTask}. */
        FUTURE,
        /** As the result of {@code supplyAsync}, whose cancellation interrupts nothing. */
        COMPLETABLE,
        /** As {@link #COMPLETABLE}, but {@code cancel(true)} interrupts. */
        INTERRUPTIBLE;

        @Override
        public Style style() {
            return this;
        }
    }

    /** The options of one call, and the receiver of its outcome. */
    interface Call {
        Style style();

        /** Returns what the endpoint and the log of stuck tasks call it. */
        default @Nullable String name() {
            return null;
        }

        default @Nullable Object key() {
            return null;
        }

        default @Nullable Group group() {
            return null;
        }

        /** Counts only beside a group. */
        default @Nullable Object tenant() {
            return null;
        }

        default @Nullable Limits limits() {
            return null;
        }

        /** Returns whether its failure counts in {@link Engine#failed} alone, and not in the executor's {@code stats()}. */
        default boolean isSprings() {
            return true;
        }

        /** Runs on the call's thread if its own failure is its outcome, before the future fails. */
        default void failed(Throwable failure) {}

        /** Runs as it times out, perhaps on the timer, so it must not block. */
        default void countTimeout() {}

        /** Runs after the future has failed with the timeout, on a thread that may block. */
        default void timedOut(TimeoutException failure) {}
    }

    /** The time limits that the calls of one method share. From {@link #limits}. Its group's take their place. */
    interface Limits {}

    /** A running call whose start was up to a controller. */
    interface SizedCall {
        /** Returns null if the executor has no groups. */
        @Nullable
        Group group();

        /** Returns whether it is parked while a task that it has submitted is not done. Any thread may ask. */
        boolean mayAwaitChild();
    }

    /** So many starts in so much time. */
    record Rate(long calls, Duration per) {
        public long intervalNanos() {
            return (per.toNanos() - 1) / calls + 1;
        }
    }

    /** The settings of a group, checked. A limit that it does not have is null or {@link #UNLIMITED}. */
    record Rules(
            String name,
            int weight,
            int concurrency,
            @Nullable Rate rate,
            int capacity,
            @Nullable Duration maxWait,
            @Nullable Duration timeout,
            @Nullable Duration runTimeout) {
        public static final int UNLIMITED = Integer.MAX_VALUE;
        /** The concurrency that a controller finds. */
        public static final int AUTO = -1;

        public static final int MOST_WEIGHT = 1_000;
        public static final Duration LONGEST_PERIOD = Duration.ofDays(365);
        /** The name of the group of the tasks that have none, whose rules are fixed. */
        public static final String UNGROUPED = "(ungrouped)";

        public static Rules of(String name) {
            return new Rules(name, 1, UNLIMITED, null, UNLIMITED, null, null, null);
        }

        public boolean isTimed() {
            return maxWait != null || timeout != null || runTimeout != null;
        }
    }

    /** A live view of a group. */
    interface Group {
        Rules rules();

        int waiting();

        int running();

        /** Returns how many calls may run now, by its concurrency or its controller. */
        int limit();

        /** Returns a sentence on its controller's last decision, or null if it has none. */
        @Nullable
        String sizingReason();

        long rejected();

        /** Returns how many calls ran out of time before they began. */
        long shed();
    }

    /**
     * The tasks that wait behind a key, or for a tenant.
     *
     * @param value the user's key or tenant
     * @param call the name of the next of them, if that is known
     */
    record Depth(
            Object value,
            int waiting,
            @Nullable String group,
            @Nullable String call) {}

    /** A call that has a name, and how long it has run. */
    record RunningCall(String name, long nanos) {}

    /** What stands between a group's view and the executor, and may decorate each task. */
    interface Front {
        void execute(Runnable task, Call call);

        <T extends @Nullable Object> CompletableFuture<T> submit(Callable<T> body, Call call);
    }

    /**
     * A call that has not been submitted yet, and later its state.
     *
     * @param <T> the type of the result
     */
    interface Task<T extends @Nullable Object> extends RunnableFuture<T> {
        CompletableFuture<T> future();

        @Nullable
        String name();

        /**
         * Starts the clock, and returns the entry.
         *
         * @param wrapper what a worker is to run, which runs this task
         * @param decorated whether the wrapper has to run even if the task is cancelled
         * @throws java.util.concurrent.RejectedExecutionException if there is no thread for the timeout
         */
        Runnable entry(Runnable wrapper, boolean decorated);

        /** Ends a task that was not accepted. Returns false if it had timed out first, which is then its outcome. */
        boolean withdraw();

        /** Returns whether it has timed out or been cancelled with an interrupt. */
        boolean isStopped();

        /** For the task's own thread, before a further attempt. Lets it time out now if the timer is late. */
        boolean mayGoOn();

        /** For the same, around another task that it may have to run. The interrupt of a stop comes afterwards. */
        void lendThread(boolean lend);

        /** For the same. Returns false if it is stopped. Otherwise nothing stops it until {@link #endCommit}. */
        boolean beginCommit();

        /** Lets the task be stopped again, after a moment in which it can return. */
        void endCommit(boolean committed);
    }

    <T extends @Nullable Object> Task<T> newTask(Callable<T> body, Call call);

    /** Returns the entry of a task that has a key or a group, and no future. */
    Runnable routed(Runnable task, Call call);

    /** Returns the group of that name, which has these rules from now on. */
    Group group(Rules rules);

    /** Returns the current thread's call, if that is one of this executor's and a controller has let it start. */
    @Nullable
    SizedCall sizedCall();

    /** Returns the group of the tasks that have none, or null unless the executor is fair or has a group. */
    @Nullable
    Group ungrouped();

    /** Takes a {@code GroupSpec}. */
    Rules rulesOf(Object spec);

    /** Returns a {@code TaskGroup}. */
    Executor viewOf(Group group, Front front);

    /**
     * Makes limits for calls on this executor.
     *
     * @param caller how a message names the method
     * @param subject how it names the executor
     */
    Limits limits(@Nullable Duration timeout, @Nullable Duration runTimeout, String caller, String subject);

    /** Counts a failure that no future sees. */
    void countFailure();

    long failed();

    /** Takes one of {@code stats().workers()}. */
    @Nullable
    RunningCall callOn(Object worker);

    /** Call before the first task. The next three need it, and each takes a time that does not grow with the backlog. */
    void watchWaits();

    /** Returns how long the oldest waiting task has waited, at least. */
    long oldestWaitNanos();

    List<Depth> deepestKeys(int most);

    List<Depth> deepestTenants(int most);

    /** Returns the futures of the tasks that workers are running. */
    Iterable<? extends Future<?>> runningFutures();

    /** Returns whether the current thread is in a task that the executor's termination waits for. */
    boolean isInOwnTask();

    /** Returns whether no task runs but the current thread's, and none could start. */
    boolean isIdleButForCaller();

    /** Runs an action that never blocks on the executor's timer. Throws if that has no thread. */
    void schedule(Duration delay, Runnable action);

    /** Returns a sentence on the controller's last decision, or null if the size is fixed. */
    @Nullable
    String sizingReason();

    /** Fills in the default of whichever is null. */
    void resize(@Nullable Integer workers, @Nullable Integer maxWorkers);

    void resizeAutomatically(@Nullable Integer maxWorkers);

    /** Call before the first task. */
    void growOnlyWhenFull();

    /** Hands k to its controller, until the next {@code setK}. */
    void adaptK();
}
