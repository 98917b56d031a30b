package io.relaxedpools.internal.wait;

import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A lock-free list of parked threads.
 *
 * <p>A thread lists itself and then looks at what it waits for; its waker changes that and then looks at the list. All
 * these accesses are volatile, so one of the two sees the other. A waker and a thread that gives up race for the
 * entry's one CAS, which is the linearization point: a wake-up goes to exactly one thread, and that thread knows.
 */
public final class ParkedThreads {
    private static final int WAITING = 0;
    private static final int CHOSEN = 1;
    private static final int RELEASED = 2;

    @SuppressWarnings("UnnecessaryLambda") // linked in advance, so that a sweep needs no memory
    private static final Predicate<Entry> ENDED = Entry::getAsBoolean;

    static {
        // The JDK links each use of a VarHandle when it is first reached, which takes memory. So they are reached now.
        Deque<Integer> rehearsal = new ConcurrentLinkedDeque<>(List.of(0, 1, 2, 3, 4, 5, 6, 7));
        rehearsal.addLast(8);
        rehearsal.addFirst(9);
        rehearsal.remove(4);
        while (rehearsal.pollFirst() != null) {
            rehearsal.pollLast();
        }
    }

    private final Deque<Entry> entries = new ConcurrentLinkedDeque<>();
    private final boolean newestFirst;
    /** At least the number of listed threads that still wait. */
    private final AtomicInteger waiting = new AtomicInteger();
    /** Entries that were released since the last sweep, and may still be listed. */
    private final AtomicInteger stale = new AtomicInteger();

    /** With {@code newestFirst}, the warmest thread is woken, and those that are not needed can time out. */
    public ParkedThreads(boolean newestFirst) {
        this.newestFirst = newestFirst;
    }

    /** Returns at least the number of threads that wait. */
    public int waiting() {
        return waiting.get();
    }

    /** May be true when {@link #wakeOne} would find nobody, but only while another call is under way. */
    public boolean isAnyWaiting() {
        return waiting.get() > 0 && !entries.isEmpty();
    }

    /**
     * Parks the caller until it is woken, interrupted or out of time, unless {@code ready} holds once it is listed. It
     * keeps its interrupt status. If this throws, the caller was not chosen.
     *
     * @return whether {@link #wakeOne} chose the caller
     */
    public boolean park(long nanos, BooleanSupplier ready) {
        return park(nanos, ready, false);
    }

    /** The same, for a caller that may ask to be listed as the oldest. */
    public boolean park(long nanos, BooleanSupplier ready, boolean asOldest) {
        StackGuard.ensure();
        Entry entry = new Entry(ready);
        waiting.incrementAndGet();
        try {
            if (asOldest) {
                entries.addFirst(entry);
            } else {
                entries.addLast(entry);
            }
            if (!mayHold(ready)) {
                Parking.park(this, nanos, entry);
            }
        } catch (RuntimeException | Error e) {
            if (!wasChosen(entry)) {
                throw e;
            }
        }
        return wasChosen(entry);
    }

    private boolean wasChosen(Entry entry) {
        // Unlinking each entry by itself would be quadratic in a crowd, so they are swept once they are half the list.
        if (end(entry, RELEASED) && stale.getAndIncrement() >= waiting.get()) {
            sweep();
        }
        return entry.get() == CHOSEN;
    }

    /**
     * Wakes one thread, and returns whether there was one. It allocates nothing, so that after a {@link StackGuard} it
     * cannot fail half-way.
     */
    public boolean wakeOne() {
        while (true) {
            Entry entry = newestFirst ? entries.pollLast() : entries.pollFirst();
            if (entry == null) {
                return false;
            }
            if (end(entry, CHOSEN)) {
                Parking.unpark(entry.thread);
                return true;
            }
        }
    }

    /** Wakes the oldest thread whose {@code ready} passes the test, and returns whether there was one. */
    public boolean wakeFirst(Predicate<BooleanSupplier> test) {
        for (Iterator<Entry> each = entries.iterator(); each.hasNext(); ) {
            Entry entry = each.next();
            BooleanSupplier ready = entry.ready;
            if (ready != null && test.test(ready) && end(entry, CHOSEN)) {
                Parking.unpark(entry.thread);
                each.remove();
                return true;
            }
        }
        return false;
    }

    /** Wakes every thread that is listed now, and chooses none. */
    public void wakeAll() {
        StackGuard.ensure();
        for (Entry entry : entries.toArray(new Entry[0])) {
            if (end(entry, RELEASED)) {
                Parking.unpark(entry.thread);
            }
        }
        sweep();
    }

    private boolean end(Entry entry, int outcome) {
        boolean won = entry.get() == WAITING && entry.compareAndSet(WAITING, outcome);
        if (won) {
            entry.ready = null;
            waiting.decrementAndGet();
        }
        return won;
    }

    private void sweep() {
        stale.set(0);
        entries.removeIf(ENDED);
    }

    /**
     * Evaluates a reason to wake up, and takes running out of memory for a yes. A needless wake-up is harmless, whereas
     * the caller may have an item in hand that an error would lose.
     */
    public static boolean mayHold(BooleanSupplier condition) {
        try {
            return condition.getAsBoolean();
        } catch (VirtualMachineError e) {
            return true;
        }
    }

    /** One wait of one thread, with its outcome as the value. */
    @SuppressWarnings("serial") // never serialized
    private static final class Entry extends AtomicInteger implements BooleanSupplier {
        private final Thread thread = Thread.currentThread();
        /** Cleared at the end, as the entry may stay listed. Plain: the list publishes it, and the CAS decides. */
        private @Nullable BooleanSupplier ready;

        Entry(BooleanSupplier ready) {
            this.ready = ready;
        }

        @Override
        public boolean getAsBoolean() {
            return get() != WAITING;
        }
    }
}
