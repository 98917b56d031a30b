package io.relaxedpools.internal.workstealing;

import io.relaxedpools.internal.store.Padded;
import java.util.function.LongSupplier;

/**
 * Decides which of a worker's polls take something other than its own newest item. Confined to that worker.
 *
 * <p><b>The inbox</b> is looked at on every poll while it is empty. After it has given an item, it is next looked at
 * {@value #INBOX_PERIOD} polls later, or {@value #SLOW_INBOX_PERIOD} if tasks are slow.
 *
 * <p><b>The oldest item of some deque</b> has its turn every {@value #OLDEST_PERIOD} polls; as seldom as every {@value
 * #LONGEST_OLDEST_PERIOD} while tasks take under a microsecond. In a recursion that item is the root of a large
 * subtree, which is then opened on top of the unfinished one. So a turn is put off while the worker's deque is longer
 * than at the last turn that was put off: four times as long each time, up to {@value #LONGEST_DELAY} polls. Tasks that
 * resubmit themselves do not lengthen the deque, and a recursion opens only logarithmically many subtrees early.
 *
 * <p>That holds up to a few million tasks. Beyond it, each further million can open one more subtree early.
 */
class PollSchedule extends Padded {
    static final int INBOX_PERIOD = 16;
    static final int SLOW_INBOX_PERIOD = 2;
    static final int OLDEST_PERIOD = 256;
    /** Stealing from a busy worker costs both a few microseconds, so among tiny tasks the turn waits for time to pass. */
    static final int LONGEST_OLDEST_PERIOD = 4096;

    static final int LONGEST_DELAY = 1 << 20;
    static final long SLOW_NANOS = 200_000;

    private final LongSupplier clock;
    private long polls;
    private long nextInboxPoll;
    private long lastInboxTime;
    private long lastOldestPoll;
    private long lastOldestTime;
    /** The length of the deque up to which turns are not put off. */
    private long allowedLength;

    private int delay = OLDEST_PERIOD;
    private int victim;

    private PollSchedule(LongSupplier clock) {
        this.clock = clock;
        lastInboxTime = clock.getAsLong();
        lastOldestTime = lastInboxTime;
    }

    static PollSchedule of(LongSupplier clock) {
        return new Tail(clock);
    }

    /** Counts a poll, and returns whether it is one that must ask {@link #oldestIsDue}. */
    final boolean countPoll() {
        return ++polls % OLDEST_PERIOD == 0;
    }

    final boolean inboxIsDue() {
        return polls >= nextInboxPoll;
    }

    final void takingFromInbox() {
        long now = clock.getAsLong();
        nextInboxPoll = polls + (now - lastInboxTime >= SLOW_NANOS ? SLOW_INBOX_PERIOD : INBOX_PERIOD);
        lastInboxTime = now;
    }

    final boolean oldestIsDue(long dequeLength) {
        long now = clock.getAsLong();
        long waited = polls - lastOldestPoll;
        if (waited < LONGEST_OLDEST_PERIOD && now - lastOldestTime < SLOW_NANOS) {
            return false;
        }
        if (dequeLength > allowedLength) {
            if (waited < delay) {
                return false;
            }
            allowedLength = dequeLength;
            delay = Math.min(LONGEST_DELAY, 4 * delay);
        } else if (dequeLength <= allowedLength / 2) {
            // Whatever made the deque long is over.
            allowedLength = dequeLength;
            delay = OLDEST_PERIOD;
        }
        lastOldestPoll = polls;
        lastOldestTime = now;
        return true;
    }

    /** Returns the next of that many deques, round robin. */
    final int nextVictim(int deques) {
        victim = (victim + 1) % deques;
        return victim;
    }

    @SuppressWarnings("unused")
    private static final class Tail extends PollSchedule {
        private long q00, q01, q02, q03, q04, q05, q06, q07, q08, q09, q10, q11, q12, q13, q14;

        Tail(LongSupplier clock) {
            super(clock);
        }
    }
}
