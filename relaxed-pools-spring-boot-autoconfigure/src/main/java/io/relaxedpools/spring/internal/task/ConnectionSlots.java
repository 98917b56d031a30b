package io.relaxedpools.spring.internal.task;

import io.relaxedpools.internal.spi.Engine.SizedCall;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;

/**
 * The transactions that calls under a controller have open on one connection pool, and those that wait to begin, in order.
 * One group leaves an eighth of the slots to the others, so that its hang is not theirs. A slot is freed a moment before
 * its connection.
 *
 * <p>A call waits as long as it would have for a worker of a fixed pool, which is without a limit. But the holders may need
 * a waiting call, so one slot more is lent:
 *
 * <ul>
 *   <li>to a transaction inside another. Those go first, and take turns with the loan.
 *   <li>while every holder waits for a task that it has submitted, or for a lock. If that goes on for the pool's own
 *       timeout, the waiting calls fail as they would on a pool that is used up.
 * </ul>
 */
public final class ConnectionSlots {
    private static final int PART_LEFT = 5;
    private static final int PART_LEFT_BY_GROUP = 8;
    private static final long LOOK_MILLIS = 200;

    private final List<Slot> held = new ArrayList<>();
    private final List<Slot> waiting = new ArrayList<>();
    private int limit;
    private long releases;

    /** One transaction's. */
    public final class Slot {
        private final SizedCall call;
        private final Thread thread = Thread.currentThread();
        private final CountDownLatch granted = new CountDownLatch(1);

        /** How many other slots its thread has. */
        private long depth;

        private Slot(SizedCall call) {
            this.call = call;
        }

        /** Does nothing the second time. */
        public void release() {
            synchronized (ConnectionSlots.this) {
                releases += held.remove(this) ? 1 : 0;
                waiting.remove(this);
                grantInOrder();
            }
        }

        private boolean mayAwaitAnotherCall() {
            Object blocker = LockSupport.getBlocker(thread);
            return call.mayAwaitChild()
                    || waiting.stream().anyMatch(inner -> inner.thread.equals(thread))
                    || thread.getState() == Thread.State.BLOCKED
                    || (blocker != null
                            && blocker.getClass().getName().startsWith("java.util.concurrent.locks.Reentrant"));
        }
    }

    /** Returns how many of a pool's connections such calls may use: all but a fifth, rounded up, and at least one. */
    public static int limitOf(int connections) {
        return Math.max(1, connections - (connections - 1) / PART_LEFT - 1);
    }

    public Slot acquire(SizedCall call, Databases.Pool pool) throws InterruptedException, TimeoutException {
        Slot slot = new Slot(call);
        boolean granted = false;
        try {
            long seen = enter(slot, limitOf(pool.connections()));
            for (long looks = 0; !slot.granted.await(LOOK_MILLIS, TimeUnit.MILLISECONDS); ) {
                synchronized (this) {
                    looks = releases == seen && held.stream().allMatch(Slot::mayAwaitAnotherCall) ? looks + 1 : 0;
                    seen = releases;
                    if (looks > 1 && held.size() <= limit && !waiting.isEmpty()) {
                        // The newest, as a child comes after its parent.
                        grant(waiting.get(waiting.size() - 1));
                    } else if ((looks - 2) * LOOK_MILLIS > pool.timeoutMillis() && waiting.contains(slot)) {
                        throw new TimeoutException(
                                "The " + held.size() + " transactions that tasks under auto may have "
                                        + "open have all waited for other tasks or for locks for "
                                        + pool.timeoutMillis() + " ms");
                    }
                }
            }
            granted = true;
            return slot;
        } finally {
            if (!granted) {
                slot.release();
            }
        }
    }

    /** Returns how many slots have been released so far. */
    private synchronized long enter(Slot slot, int most) {
        limit = most;
        slot.depth =
                held.stream().filter(other -> other.thread.equals(slot.thread)).count();
        waiting.add(
                slot.depth > 0
                        ? (int) waiting.stream()
                                .filter(other -> other.depth > 0)
                                .count()
                        : waiting.size(),
                slot);
        grantInOrder();
        return releases;
    }

    private void grantInOrder() {
        for (Slot slot : List.copyOf(waiting)) {
            if (slot.depth > 0 ? held.size() <= limit || isDeepest(slot) : held.size() < limit && hasRoom(slot.call)) {
                grant(slot);
            }
        }
    }

    private boolean isDeepest(Slot slot) {
        return held.stream().allMatch(other -> other.depth < slot.depth);
    }

    private boolean hasRoom(SizedCall call) {
        Object group = call.group();
        return group == null
                || held.stream().filter(slot -> group.equals(slot.call.group())).count()
                        < limit - limit / PART_LEFT_BY_GROUP;
    }

    private void grant(Slot slot) {
        held.add(slot);
        waiting.remove(slot);
        slot.granted.countDown();
    }

    public synchronized int held() {
        return held.size();
    }

    public synchronized int waiting() {
        return waiting.size();
    }
}
