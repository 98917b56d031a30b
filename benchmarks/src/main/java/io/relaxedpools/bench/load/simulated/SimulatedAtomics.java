package io.relaxedpools.bench.load.simulated;

import io.relaxedpools.atomic.ManagedReference;
import io.relaxedpools.bench.load.contenders.Specs;
import io.relaxedpools.bench.load.harness.Shape;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.BooleanSupplier;

/** Counters and a contended CAS on simulated cores, whose scaling is known and so checks the model. */
public final class SimulatedAtomics extends Simulation {
    /** A counter for each thread, on lines of its own. */
    public static final String PRIVATE = "private-counters";

    public static final String SHARED = "one-counter";
    /** Two neighbouring counters, each for half the threads. */
    public static final String ONE_LINE = "two-counters-on-one-line";

    private static final int STRIDE = 16;
    /** Operations of a few nanoseconds need no long window. */
    private static final int SHORTER = 8;

    private final String contender;

    /** @param contender one of the counters, or else the contention policy of a reference that all threads CAS */
    public SimulatedAtomics(String contender, Shape shape) {
        super(shape);
        this.contender = contender;
    }

    @Override
    double window() {
        return contender.equals(PRIVATE) ? super.window() / SHORTER : super.window();
    }

    @Override
    double warmUp() {
        return window() / 2;
    }

    @Override
    void start() {
        AtomicLongArray counters = new AtomicLongArray((shape.givers() + 2) * STRIDE);
        ManagedReference<Object> reference =
                new ManagedReference<>(this, Specs.policy(contender.contains("counter") ? "none" : contender));
        for (int i = 0; i < shape.givers(); i++) {
            int member = i;
            BooleanSupplier operation = switch (contender) {
                case PRIVATE -> () -> counters.incrementAndGet((member + 1) * STRIDE) > 0;
                case SHARED -> () -> counters.incrementAndGet(STRIDE) > 0;
                case ONE_LINE -> () -> counters.incrementAndGet(STRIDE + member % 2) > 0;
                default -> () -> reference.compareAndSet(reference.read(), new Object());
            };
            startGiver(() -> {
                if (operation.getAsBoolean()) {
                    begun++;
                    ended++;
                }
                return true;
            });
        }
    }
}
