package io.relaxedpools.internal.kfifo;

import io.relaxedpools.internal.store.Handles;
import io.relaxedpools.internal.store.Tally;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.LongSupplier;

/**
 * Holds k, and if it is adaptive moves it between 1 and {@link #MAX_ADAPTIVE_K}: the PID controller of the paper's
 * section 5.3. Its signal is the paper's, the retries per add, so a lone producer gets strict order however many
 * consumers race. It steers that ratio towards a target, not towards zero as the paper does: some races are lost at
 * every k, and a larger k would give up order for nothing. So k also comes down when contention ends.
 *
 * <p>It has no thread and counts no operations. It gets a turn when a producer allocates a block or somebody asks for
 * k, and the tail's position tells it how many items have passed. It acts on the logarithm of k, to which the logarithm
 * of the loss ratio responds about linearly. The PID is in velocity form, so the limits wind nothing up.
 */
final class Controller {
    static final int MAX_K = 65_536;
    static final int MAX_ADAPTIVE_K = 1024;

    /** A sample ends after this many items, or after {@link #PERIOD_NANOS} if they are slow to come. */
    static final int SAMPLE_ITEMS = 4096;

    static final long PERIOD_NANOS = 100_000_000;

    /** Retries per add. A few threads that seldom meet stay below it at every k. */
    static final double TARGET = 1.0 / 128;

    // The first and the last are so small that no swing of the error below the target can round k up from 1.
    private static final double PROPORTIONAL = 0.1;
    private static final double INTEGRAL = 0.5;
    private static final double DERIVATIVE = 0.025;

    /** The error of a sample without a loss. Seven of them bring k down from its maximum. */
    private static final double MIN_ERROR = -3;

    private static final double MAX_ERROR = 4;

    private static final VarHandle STATE = Handles.field(MethodHandles.lookup(), "state", State.class);

    private final LongSupplier clock;
    private volatile State state;

    Controller(int k, boolean adaptive, long position, LongSupplier clock) {
        this.clock = clock;
        state = adaptive ? State.adaptive(checked(k), position, 0, clock.getAsLong()) : State.fixed(checked(k));
    }

    int k() {
        return state.k;
    }

    void fix(int k) {
        state = State.fixed(checked(k));
    }

    /** Goes on from the present k, with a new sample. */
    void adapt(long position, long losses) {
        state = State.adaptive(k(), position, losses, clock.getAsLong());
    }

    /** Takes a step if a sample is complete, and returns k. */
    int revise(long position, Tally lostAdds) {
        State last = state;
        if (!last.adaptive) {
            return last.k;
        }
        long now = clock.getAsLong();
        if (position - last.position >= SAMPLE_ITEMS || now - last.time >= PERIOD_NANOS) {
            // Losing means that somebody else took the step, or fixed k.
            STATE.compareAndSet(this, last, last.step(Math.max(position, last.position), lostAdds.sum(), now));
        }
        return k();
    }

    private static int checked(int k) {
        if (k < 1 || k > MAX_K) {
            throw new IllegalArgumentException("k must be from 1 to " + MAX_K + ", but is " + k);
        }
        return k;
    }

    private static double log2(double x) {
        return Math.log(x) / Math.log(2);
    }

    private static double clamp(double x, double min, double max) {
        return Math.max(min, Math.min(max, x));
    }

    /** The output, as k and as its unrounded logarithm; the last two errors; and where the current sample began. */
    private record State(
            int k,
            boolean adaptive,
            double level,
            double error,
            double errorBefore,
            long position,
            long losses,
            long time) {

        static State fixed(int k) {
            return new State(k, false, 0, 0, 0, 0, 0, 0);
        }

        static State adaptive(int k, long position, long losses, long now) {
            int start = Math.min(k, MAX_ADAPTIVE_K);
            return new State(start, true, log2(start), 0, 0, position, losses, now);
        }

        State step(long newPosition, long newLosses, long now) {
            double periods = Math.max(1, (double) (now - time) / PERIOD_NANOS);
            // A slow sample counts as full ones, so the odd loss at light load is not taken for contention.
            double items = Math.max((double) (newPosition - position), periods * SAMPLE_ITEMS);
            double newError = clamp(log2(Math.max(0, newLosses - losses) / items / TARGET), MIN_ERROR, MAX_ERROR);
            // Quiet time counts in full, although nobody took a step during it.
            double weight = newError < 0 ? items / SAMPLE_ITEMS : 1;
            double change = PROPORTIONAL * (newError - error)
                    + INTEGRAL * newError * weight
                    + DERIVATIVE * (newError - 2 * error + errorBefore);
            double newLevel = clamp(level + change, 0, log2(MAX_ADAPTIVE_K));
            return new State(1 << Math.round(newLevel), true, newLevel, newError, error, newPosition, newLosses, now);
        }
    }
}
