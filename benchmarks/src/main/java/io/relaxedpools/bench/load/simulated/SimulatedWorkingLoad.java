package io.relaxedpools.bench.load.simulated;

import io.relaxedpools.bench.load.harness.Shape;

/** The k-FIFO paper's steady loads: every thread computes for a fixed time between two operations. */
public final class SimulatedWorkingLoad extends SimulatedPool {
    /** The threads work most of the time, so a long window is cheap. */
    private static final int LONGER = 5;

    private final double nanos;

    public SimulatedWorkingLoad(String contender, Shape shape, double nanos) {
        super(Kind.QUEUE, contender, shape);
        this.nanos = nanos;
    }

    @Override
    double window() {
        return LONGER * super.window();
    }

    @Override
    boolean mayGoOn(int member) {
        machine.work(nanos);
        return true;
    }
}
