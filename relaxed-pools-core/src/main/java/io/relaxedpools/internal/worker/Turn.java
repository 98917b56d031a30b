package io.relaxedpools.internal.worker;

import io.relaxedpools.internal.flow.KeyFlow;
import io.relaxedpools.internal.task.Job;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A worker's run of jobs from one flow, which ends after a time slice if the worker is wanted elsewhere. Confined to the
 * worker. As a supplier it says whether any other task waits.
 */
final class Turn implements BooleanSupplier {
    private static final long SLICE_NANOS = 1_000_000;
    /** The clock is read after 1, 2, 4 and 8 jobs, and then after each so many. */
    private static final int STRIDE = 16;

    private final BooleanSupplier wantedElsewhere;
    private @Nullable KeyFlow flow;
    private int jobs;
    /** Whether the clock was read at the start, which it is not for a job that is alone in its flow. */
    private boolean timed;

    private long start;

    Turn(BooleanSupplier wantedElsewhere) {
        this.wantedElsewhere = wantedElsewhere;
    }

    void next(Job job) {
        if (job.owner() instanceof KeyFlow own && jobs++ == 0) {
            flow = own;
            timed = own.seemsToHaveMore();
            start = timed ? System.nanoTime() : 0;
        }
    }

    boolean isOver() {
        boolean due = jobs < STRIDE ? Integer.bitCount(jobs) == 1 : jobs % STRIDE == 0;
        if (!due || !hasMore() || (timed && System.nanoTime() - start < SLICE_NANOS)) {
            return false;
        }
        jobs = 0;
        return wantedElsewhere.getAsBoolean();
    }

    private boolean hasMore() {
        KeyFlow own = flow;
        return own != null && own.seemsToHaveMore();
    }

    void end() {
        flow = null;
        jobs = 0;
    }

    @Override
    public boolean getAsBoolean() {
        return hasMore() || wantedElsewhere.getAsBoolean();
    }
}
