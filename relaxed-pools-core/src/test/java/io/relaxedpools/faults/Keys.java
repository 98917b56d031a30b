package io.relaxedpools.faults;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The keys of one episode, shared by its submitters. Checks that a key's tasks run one at a time, in each submitter's
 * order, and see each other's writes. A key's state is plain or opaque, so only the executor orders access to it.
 */
final class Keys {
    private static final int MOST_SOURCES = 5;

    private final Function<Object, Executor> forKey;
    private final State[] states;
    private final Executor[] views;
    private final AtomicReference<@Nullable String> complaint = new AtomicReference<>();
    private int sources;

    /** Made anew for each view, so keys are equal but not the same. One that is retained keeps its whole episode. */
    private record Key(Keys episode, int index) {}

    private static final class State {
        final AtomicReference<@Nullable Turn> inside = new AtomicReference<>();
        final long[] lastBySource = new long[MOST_SOURCES];
        final long[] runsBySource = new long[MOST_SOURCES];
        long runs;
    }

    Keys(Function<Object, Executor> forKey, int count) {
        this.forKey = forKey;
        states = new State[count];
        Arrays.setAll(states, i -> new State());
        views = new Executor[count];
        Arrays.setAll(views, this::newView);
    }

    private Executor newView(int key) {
        return forKey.apply(new Key(this, key));
    }

    Source newSource(SplittableRandom random) {
        return new Source(sources++, random);
    }

    /** One thread's submissions. */
    final class Source {
        private final int id;
        private final SplittableRandom random;
        /** By key, the last task that was accepted and that nothing will cancel. */
        private final long[] lastCertain = new long[states.length];

        private long issued;

        private Source(int id, SplittableRandom random) {
            this.id = id;
            this.random = random;
        }

        /** Returns the next task, on any key. It must be submitted before another is asked for. */
        Turn next(Runnable work) {
            int key = random.nextInt(states.length);
            return new Turn(id, key, ++issued, lastCertain[key], work);
        }

        /** Submits work that has to run. If it is rejected it is run here, outside its key. */
        void submit(Runnable work) {
            Turn turn = next(work);
            try {
                turn.executor().execute(turn);
                lastCertain[turn.key] = turn.number;
            } catch (RejectedExecutionException e) {
                Load.runRejected(work);
            }
        }
    }

    /** A task that knows its place among its source's tasks for its key. */
    final class Turn implements Runnable {
        private final int source;
        private final int key;
        private final long number;
        private final long follows;
        private final Runnable work;

        private Turn(int source, int key, long number, long follows, Runnable work) {
            this.source = source;
            this.key = key;
            this.number = number;
            this.follows = follows;
            this.work = work;
        }

        Object key() {
            return new Key(Keys.this, key);
        }

        /** Returns by turns a view that all sources share, and a new one. */
        Executor executor() {
            return number % 2 == 0 ? views[key] : newView(key);
        }

        @Override
        public void run() {
            State state = states[key];
            if (state.inside.getOpaque() != null) {
                complain("two tasks of a key ran at once");
            }
            state.inside.setOpaque(this);
            try {
                takePlace();
                work.run();
            } finally {
                if (state.inside.getOpaque() != this) {
                    complain("two tasks of a key ran at once");
                }
                state.inside.setOpaque(null);
            }
        }

        private void takePlace() {
            State state = states[key];
            long last = state.lastBySource[source];
            if (last >= number) {
                complain("a key ran task " + number + " after task " + last);
            } else if (last < follows) {
                complain("a key ran task " + number + " before task " + follows + ", or without seeing its write");
            }
            state.lastBySource[source] = number;
            state.runsBySource[source]++;
            state.runs++;
        }
    }

    /**
     * Runs what {@code shutdownNow()} returned. A key's last task may still be running, so this leaves the check of
     * the order to the action that it returns.
     */
    static Runnable runHandedBack(List<Runnable> tasks) {
        List<Turn> turns = new ArrayList<>();
        for (Runnable task : tasks) {
            if (task instanceof Turn turn) {
                turns.add(turn);
                turn.work.run();
            } else {
                task.run();
            }
        }
        return () -> turns.forEach(Turn::takePlace);
    }

    private void complain(String what) {
        complaint.compareAndSet(null, what);
    }

    /** Returns how many tasks took their turn. Called once none is running. */
    long audit() {
        for (State state : states) {
            if (state.runs != Arrays.stream(state.runsBySource).sum()) {
                complain("a key's task missed the write of the one before");
            }
        }
        String first = complaint.get();
        if (first != null) {
            throw new AssertionError(first);
        }
        return Arrays.stream(states).mapToLong(state -> state.runs).sum();
    }
}
