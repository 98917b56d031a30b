package io.relaxedpools.internal.task;

import io.relaxedpools.internal.timer.Reporters;
import io.relaxedpools.internal.timer.Timer;
import io.relaxedpools.internal.wait.SpinPolicy;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;

/**
 * What the futures of one executor share.
 *
 * @param maySpin whether a caller may spin for a result
 */
public record JobServices(
        Timer timer, Reporters reporters, Outcomes outcomes, SpinPolicy spinning, BooleanSupplier maySpin) {

    /** For a caller that is about to park until a task is done: spins first, for as long as that has been paying. */
    void spinUntilDone(Future<?> future, long nanos) {
        if (nanos > 0 && !future.isDone() && maySpin.getAsBoolean() && spinning.shouldSpin()) {
            spinning.spinUntil(future::isDone, nanos);
        }
    }
}
