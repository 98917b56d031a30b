package io.relaxedpools.internal.sizing;

import java.util.PriorityQueue;

/** The calls that run in a simulation, and the ticks that they give. Times are in seconds. */
final class SimulatedWorkers {
    static final double TICK = Tick.PERIOD_NANOS / 1e9;

    record Running(double start, double end, boolean succeeds, boolean computes, int key)
            implements Comparable<Running> {
        @Override
        public int compareTo(Running other) {
            return Double.compare(end, other.end);
        }
    }

    private final PriorityQueue<Running> running = new PriorityQueue<>();
    private final PriorityQueue<Running> computing = new PriorityQueue<>();
    private Calls ended = Calls.NONE;

    int count() {
        return running.size();
    }

    int computing() {
        return computing.size();
    }

    void start(Running call) {
        running.add(call);
        if (call.computes) {
            computing.add(call);
        }
    }

    double nextEnd() {
        return running.isEmpty() ? Double.POSITIVE_INFINITY : running.element().end;
    }

    Running endNext() {
        Running call = running.remove();
        if (call.computes) {
            computing.remove(call);
        }
        double nanos = 1e9 * (call.end - call.start);
        ended = ended.plus(Calls.of(1, call.succeeds ? 0 : 1, nanos));
        return call;
    }

    Tick tick(double now, SizeController controller, long lost, boolean waiting) {
        int usual = 0;
        if (!computing.isEmpty()) {
            double since = now - controller.unusualAgeNanos() / 1e9;
            for (Running call : computing) {
                usual += call.start > since ? 1 : 0;
            }
        }
        return new Tick(Tick.PERIOD_NANOS, takeEnded(), lost, waiting, running.size(), usual, false);
    }

    Calls takeEnded() {
        Calls taken = ended;
        ended = Calls.NONE;
        return taken;
    }
}
