package io.relaxedpools.atomic.internal;

import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.cpu.internal.UsableCpus;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Applies a {@link ContentionPolicy} to one CAS site, such as the tail of a queue. A retry loop looks like this:
 *
 * <pre>{@code
 * do {
 *     contention.beforeRead();
 *     seen = top;
 *     if (seen == null) {
 *         contention.skipCas();
 *         return null;
 *     }
 * } while (!contention.afterCas(TOP.compareAndSet(this, seen, seen.next)));
 * }</pre>
 *
 * <p>The algorithms are those of Dice, Hendler and Mirsky, "Software-based contention management for efficient
 * compare-and-swap operations", §2. A manager decides only how long a thread waits, and every wait is bounded. So
 * calls may be left out or come in any order, and races on a manager's state cost time but never correctness. It
 * orders no memory accesses for its caller.
 *
 * <p>Under a model checker, whose clock stands still, a wait of n nanoseconds is n spins: use waits of 1 or 2 ns.
 */
public class Contention {
    private static final Contention NONE = new Contention();

    // Plain: Stripes has only final fields, and a thread that sees null or a rival's table just forgets some history.
    private @Nullable Stripes stripes;

    Contention() {}

    /** Returns a manager for one site. With one usable CPU it never waits, since the rival cannot be running. */
    public static Contention of(ContentionPolicy policy) {
        return of(policy, UsableCpus.count(), Clock.SYSTEM);
    }

    static Contention of(ContentionPolicy policy, int cpus, Clock clock) {
        Objects.requireNonNull(policy, "policy");
        if (cpus == 1) {
            return NONE;
        }
        return switch (policy.kind()) {
            case NONE -> NONE;
            case CONSTANT -> new ConstantBackoff((ContentionPolicy.Constant) policy, clock);
            case EXPONENTIAL -> new ExponentialBackoff((ContentionPolicy.Exponential) policy, clock);
            case TIME_SLICE -> new TimeSlices((ContentionPolicy.TimeSlice) policy, clock);
            case MCS -> new McsQueue((ContentionPolicy.Mcs) policy, clock);
            case ARRAY -> new ArrayTurns((ContentionPolicy.ArrayBased) policy, clock);
        };
    }

    /** Returns whether this manager ever waits. */
    public final boolean waits() {
        return this != NONE;
    }

    /** Call before reading the value that a CAS will expect. The queueing policies wait for their turn here. */
    public final void beforeRead() {
        Stripes.Stripe mine = historyOfCaller();
        if (mine != null) {
            awaitTurn(mine);
        }
    }

    /**
     * Call with the outcome of a CAS, which is returned. The back-off policies wait here after a failure. After a
     * success nothing is allocated, so a full heap cannot make an operation throw that has taken effect.
     */
    public final boolean afterCas(boolean succeeded) {
        if (!succeeded) {
            tryOnFailure(true);
            return false;
        }
        Stripes.Stripe mine = historyOfCaller();
        if (mine != null) {
            onSuccess(mine);
        }
        return true;
    }

    /** Call instead of {@link #afterCas} after a failure that should count, if the caller must go on at once. */
    public final void failedWithoutPause() {
        tryOnFailure(false);
    }

    private void tryOnFailure(boolean mayPause) {
        try {
            onFailure(mayPause);
        } catch (OutOfMemoryError e) {
            // The wait is optional, and the caller may be a consumer that is about to free memory.
        }
    }

    /** Call when no CAS follows {@link #beforeRead()} after all, so that others need not wait for it. */
    public final void skipCas() {
        Stripes.Stripe mine = historyOfCaller();
        if (mine != null) {
            onSkip(mine);
        }
    }

    void awaitTurn(Stripes.Stripe mine) {}

    void onSuccess(Stripes.Stripe mine) {}

    void onFailure(boolean mayPause) {}

    void onSkip(Stripes.Stripe mine) {}

    /** Returns null until a thread with the caller's record has lost a race here. */
    private Stripes.@Nullable Stripe historyOfCaller() {
        Stripes existing = stripes;
        return existing == null ? null : existing.peek(Stripes.indexOfCaller());
    }

    /** Returns the per-thread state, which exists from the first call on. Until then only onFailure is called. */
    final Stripes stripes() {
        Stripes existing = stripes;
        if (existing == null) {
            existing = new Stripes();
            stripes = existing;
        }
        return existing;
    }

    final boolean holdsThreadState() {
        return stripes != null;
    }
}
