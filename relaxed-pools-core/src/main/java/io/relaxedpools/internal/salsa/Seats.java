package io.relaxedpools.internal.salsa;

import io.relaxedpools.internal.store.SlowPath;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Lets threads that never attached poll. A thread's id picks one of a fixed number of seats, each a {@link Consumer}.
 * A thread whose seat is occupied polls as a guest, with no state at all, and now and then takes the seat over with a
 * fresh consumer. So regular callers get the fast path, and those that come and go leave nothing behind.
 */
final class Seats {
    private static final int SEATS = 128;
    private static final int GUEST_POLLS_PER_TAKEOVER = 64;
    private static final VarHandle SEAT = MethodHandles.arrayElementVarHandle(Seat[].class);
    private static final Function<Seats, @Nullable Object> POLL_UNSEATED = Seats::pollUnseated;

    private final Lanes lanes;
    private final Roster roster;
    private final @Nullable Seat[] seats = new Seat[SEATS];
    private final AtomicInteger guestPolls = new AtomicInteger();
    /** The lane that served the last guest. */
    private volatile int guestLane;

    Seats(Lanes lanes, Roster roster) {
        this.lanes = lanes;
        this.roster = roster;
    }

    @Nullable
    Object poll() {
        Thread thread = Thread.currentThread();
        int number = numberOf(thread);
        Seat seat = (Seat) SEAT.getVolatile(seats, number);
        if (seat != null && seat.refersTo(thread)) {
            Object item = seat.turn.take();
            return item != null ? item : seat.consumer.pollInNewTurn();
        }
        return SlowPath.call(POLL_UNSEATED, this);
    }

    private @Nullable Object pollUnseated() {
        Thread thread = Thread.currentThread();
        int number = numberOf(thread);
        Seat seat = (Seat) SEAT.getVolatile(seats, number);
        if (seat == null || guestPolls.incrementAndGet() % GUEST_POLLS_PER_TAKEOVER == 0) {
            takeOver(number, seat, thread);
        }
        return pollAsGuest();
    }

    @SuppressWarnings("deprecation") // threadId() needs Java 19
    private static int numberOf(Thread thread) {
        return (int) thread.getId() & (SEATS - 1);
    }

    private void takeOver(int number, @Nullable Seat occupant, Thread thread) {
        Seat seat = new Seat(thread, new Consumer<>(lanes, roster, 0));
        // Enrolled before it is seated, so that whoever unseats it finds it on the roster.
        seat.consumer.enrol();
        Seat unseated = SEAT.compareAndSet(seats, number, occupant, seat) ? occupant : seat;
        if (unseated != null) {
            unseated.consumer.detach();
        }
    }

    /** Takes the oldest item of the next lane that has one, under a claim that is used for nothing else. */
    @Nullable
    Object pollAsGuest() {
        do {
            int last = guestLane;
            for (int step = 1; step <= lanes.count(); step++) {
                Lane lane = lanes.get(last + step);
                Chunk chunk = lane.oldest();
                Claim claim = chunk == null ? null : lane.acquire(chunk, chunk.claim, null);
                Object item = chunk == null || claim == null ? null : claim.takeFirst(chunk);
                if (item != null) {
                    guestLane = lane.id;
                    return item;
                }
            }
        } while (!lanes.isEmpty());
        return null;
    }

    private static final class Seat extends WeakReference<Thread> {
        final Consumer<Object> consumer;
        /** The consumer's, one dependent load nearer. */
        final Turn turn;

        Seat(Thread thread, Consumer<Object> consumer) {
            super(thread);
            this.consumer = consumer;
            this.turn = consumer.turn;
        }
    }
}
