package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.wait.ParkedThreads;
import io.relaxedpools.internal.wait.WaitQueue;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The one list of submitters that wait for room. They are woken one at a time, oldest first.
 *
 * <p>A submitter is <em>hindered</em> if its task would have to wait behind others in a flow. While there is no room for
 * that, a free place goes to the oldest that is not hindered. Finding it takes a walk, so {@link #mayBeUnhindered} says
 * whether one is worth it. The flag is cleared before a walk. It is set by a submitter that is not hindered once it is
 * listed, and by a flow that has hindered one and no longer would.
 */
final class BlockedSubmitters {
    private static final Predicate<BooleanSupplier> UNHINDERED = BlockedSubmitters::isUnhindered;

    private final BooleanSupplier hasPlace;
    private final BooleanSupplier hasRoomBehind;
    private final WaitQueue queue = new WaitQueue(this::isWorthWaking, this::wakeOne);
    private volatile boolean mayBeUnhindered;
    /** Whether a submitter that is not hindered needs no place, as it runs its task itself. */
    private volatile boolean callersRun;

    BlockedSubmitters(BooleanSupplier hasPlace, BooleanSupplier hasRoomBehind) {
        this.hasPlace = hasPlace;
        this.hasRoomBehind = hasRoomBehind;
    }

    void letCallersRun() {
        callersRun = true;
    }

    /** Repeats an attempt to submit whenever it may succeed. Null is a timeout. */
    <T> @Nullable T retry(Supplier<@Nullable T> attempt, BooleanSupplier hindered, long nanos)
            throws InterruptedException {
        return queue.retry(attempt, new Waiter(hindered), nanos);
    }

    void signal() {
        queue.signal();
    }

    /** The caller signals afterwards. */
    void flowHasRoom() {
        mayBeUnhindered = true;
    }

    boolean isAnyWaiting() {
        return queue.isAnyWaiting();
    }

    private boolean hasRoomForAny() {
        return hasPlace.getAsBoolean() && hasRoomBehind.getAsBoolean();
    }

    private boolean hasRoomForUnhindered() {
        return callersRun || hasPlace.getAsBoolean();
    }

    private boolean isWorthWaking() {
        return (mayBeUnhindered && hasRoomForUnhindered()) || hasRoomForAny();
    }

    private boolean wakeOne(ParkedThreads parked) {
        try {
            return wakeOneThatFits(parked);
        } catch (OutOfMemoryError e) {
            // The walk needs memory, and the caller may have a task in hand.
            mayBeUnhindered = true;
            return parked.wakeOne();
        }
    }

    private boolean wakeOneThatFits(ParkedThreads parked) {
        if (hasRoomForAny()) {
            return parked.wakeOne();
        }
        if (!mayBeUnhindered || !hasRoomForUnhindered()) {
            return false;
        }
        mayBeUnhindered = false;
        return parked.wakeFirst(waiter -> {
            boolean chosen = UNHINDERED.test(waiter);
            if (chosen) {
                // Before it is woken, as it reads this to wake the next.
                mayBeUnhindered = true;
            }
            return chosen;
        });
    }

    private static boolean isUnhindered(BooleanSupplier waiter) {
        try {
            return !((Waiter) waiter).hindered.getAsBoolean();
        } catch (RuntimeException e) {
            // From its key's equals. It meets that itself when it is woken.
            return true;
        }
    }

    /** One submitter's last look before it parks. */
    private final class Waiter implements BooleanSupplier {
        final BooleanSupplier hindered;

        Waiter(BooleanSupplier hindered) {
            this.hindered = hindered;
        }

        @Override
        public boolean getAsBoolean() {
            if (hindered.getAsBoolean()) {
                return hasRoomForAny();
            }
            if (!mayBeUnhindered) {
                mayBeUnhindered = true;
            }
            return hasRoomForUnhindered();
        }
    }
}
