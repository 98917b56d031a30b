package io.relaxedpools.bench.sim;

import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs the simulated thread whose clock is furthest behind. A thread never waits for a core. */
final class Scheduler {
    private final Continuations continuations = new Continuations();
    private final IdentityHashMap<Object, Context> contexts = new IdentityHashMap<>();
    private final PriorityQueue<Context> ready = new PriorityQueue<>();
    /** Is told which thread runs contender's code, if any. */
    private final Consumer<@Nullable Thread> watch;

    /** Only of use while a simulated thread runs. */
    @SuppressWarnings("NullAway.Init")
    Context current;

    /** One simulated thread. */
    static final class Context implements Comparable<Context> {
        final int core;
        /** Its virtual time in nanoseconds; while it is parked, that of its timeout. */
        double now;
        /** Up to this time it is known to be behind all other threads, or has just been given a line. */
        double turn;
        /** When its last write will have left its store buffer. */
        double storedAt;
        /** The outermost monitor that it may still hold. */
        @Nullable
        Object monitor;

        private final int number;
        private final Thread thread;
        private final Object continuation;
        private boolean permit;
        private boolean parked;
        private double parkedAt;
        /** How long it has been parked or not yet started, but for a park that goes on. */
        private double asleep;

        private Context(int number, Thread thread, Object continuation, int core, double now) {
            this.number = number;
            this.thread = thread;
            this.continuation = continuation;
            this.core = core;
            this.now = now;
            this.asleep = now;
        }

        @Override
        public int compareTo(Context other) {
            return now != other.now ? Double.compare(now, other.now) : Integer.compare(number, other.number);
        }
    }

    Scheduler(Consumer<@Nullable Thread> watch) {
        this.watch = watch;
    }

    @SuppressWarnings("DoNotCall") // this is what stands in for start()
    Context start(Thread thread, int core, double time) {
        Object continuation = continuations.create(() -> {
            watch.accept(thread);
            thread.run();
            watch.accept(null);
        });
        Context context = new Context(contexts.size(), thread, continuation, core, time);
        contexts.put(thread, context);
        ready.add(context);
        return context;
    }

    /** Runs all threads until the given one has ended, and abandons the others. */
    void runUntilEndOf(Context main) {
        try {
            do {
                current = ready.remove();
                continuations.run(current.continuation, current.thread);
            } while (current != main || main.parked || ready.contains(main));
        } finally {
            watch.accept(null);
            continuations.finish();
        }
    }

    /** Returns the earliest time of any other thread. */
    double nextTime() {
        return ready.isEmpty() ? Double.POSITIVE_INFINITY : ready.element().now;
    }

    /** Returns once no thread is behind the current one. The holder of a monitor goes on, as others would block the carrier. */
    void awaitTurn() {
        if (current.now > nextTime() && !holdsMonitor()) {
            var unused = suspend();
        }
    }

    boolean holdsMonitor() {
        if (current.monitor != null && !Thread.holdsLock(current.monitor)) {
            current.monitor = null;
        }
        return current.monitor != null;
    }

    private boolean suspend() {
        Context self = current;
        ready.add(self);
        return continuations.suspend() || !ready.remove(self);
    }

    /** @param nanos 0 for no limit */
    void park(long nanos) {
        awaitTurn();
        Context self = current;
        if (!self.permit && nanos >= 0) {
            self.parked = true;
            self.parkedAt = self.now;
            self.now = nanos == 0 ? Double.POSITIVE_INFINITY : self.now + nanos + Costs.WAKE;
            if (holdsMonitor() || !suspend()) {
                throw new IllegalStateException("cannot simulate a park under a monitor or a native frame");
            }
            self.parked = false;
            self.asleep += self.now - self.parkedAt;
        }
        self.permit = false;
    }

    void unpark(Object thread) {
        awaitTurn();
        Context target = contexts.get(thread);
        if (target != null && !target.permit) {
            target.permit = true;
            if (target.parked) {
                ready.remove(target);
                target.now = Math.min(target.now, Math.max(target.parkedAt, current.now) + Costs.WAKE);
                ready.add(target);
                current.now += Costs.UNPARK;
            }
        }
    }

    /** Returns the time that all threads together have spent on their cores. */
    double awake() {
        return contexts.values().stream()
                .sorted(Comparator.comparingInt(each -> each.number))
                .mapToDouble(each -> (each.parked ? each.parkedAt : each.now) - each.asleep)
                .sum();
    }

    /** Delays every other thread that is running, but the first, which only observes. */
    void interruptOthers(double nanos) {
        List<Context> others = List.copyOf(ready);
        ready.clear();
        for (Context other : others) {
            other.now += other.parked || other.number == 0 ? 0 : nanos;
            ready.add(other);
        }
    }
}
