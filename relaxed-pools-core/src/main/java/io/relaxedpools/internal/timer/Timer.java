package io.relaxedpools.internal.timer;

import java.util.PriorityQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * An executor's one supervising thread, which exists only while an alarm is pending, and for up to a second more.
 *
 * <p>Most alarms are timeouts that are cancelled long before they are due. So setting one is a push on a lock-free stack,
 * and cancelling is the alarm's own affair. The thread moves those that are still live into its private heap when it
 * next wakes.
 *
 * <p>A caller pushes and then reads {@link #thread} and {@link #wakeAt}. The thread writes either, and then looks at the
 * stack. So no alarm is overslept or left behind.
 */
public final class Timer {
    private static final long LONGEST_SLEEP_NANOS = 500_000_000;
    private static final long RETRY_NANOS = 10_000_000;
    /** Keeps differences of times from overflowing. */
    private static final long LONGEST_DELAY_NANOS = 1L << 60;
    /** The thread is woken for a stack of this many, which bounds the garbage in it. */
    private static final int BATCH = 4_096;

    private final ThreadFactory threads;
    private final AtomicReference<@Nullable Alarm> pushed = new AtomicReference<>();
    private volatile @Nullable Thread thread;
    private volatile long wakeAt;
    private volatile boolean closed;

    /** Something to do once, at a time. */
    public abstract static class Alarm implements Comparable<Alarm> {
        // Plain: the push publishes them. A pusher that reads a stale link fails its CAS.
        private long at;
        private @Nullable Alarm below;
        private int depth;

        /** Runs on the timer's thread, so it must not block. */
        protected abstract void ring();

        protected boolean isCancelled() {
            return false;
        }

        @Override
        public final int compareTo(Alarm other) {
            return Long.signum(at - other.at);
        }
    }

    public Timer(ThreadFactory threads) {
        this.threads = threads;
    }

    /** As {@link #set}. */
    public void after(long nanos, Runnable action) {
        Alarm alarm = new Alarm() {
            @Override
            protected void ring() {
                action.run();
            }
        };
        set(alarm, System.nanoTime(), nanos);
    }

    /** Sets a new alarm. Does nothing once closed, and throws if there is no thread to be had. */
    public void set(Alarm alarm, long now, long nanos) {
        // First, so that attempts during an outage leave nothing on the stack.
        if (running() == null) {
            return;
        }
        alarm.at = now + Math.min(nanos, LONGEST_DELAY_NANOS);
        Alarm top;
        int depth;
        do {
            top = pushed.get();
            Alarm below = top != null && top.isCancelled() ? top.below : top;
            depth = below == null ? 1 : below.depth + 1;
            alarm.below = below;
            alarm.depth = depth;
        } while (!pushed.compareAndSet(top, alarm));
        Thread running = running();
        if (alarm.at - wakeAt < 0 || depth % BATCH == 0) {
            LockSupport.unpark(running);
        }
    }

    private @Nullable Thread running() {
        Thread known = thread;
        return known != null ? known : start();
    }

    private synchronized @Nullable Thread start() {
        if (thread == null && !closed) {
            Thread made = threads.newThread(new Loop());
            made.start();
            thread = made;
        }
        return thread;
    }

    private synchronized boolean tryEnd() {
        Thread own = thread;
        thread = null;
        if (pushed.get() == null || closed) {
            return true;
        }
        thread = own;
        return false;
    }

    /** Forgets the alarms that are not due. */
    public synchronized void close() {
        closed = true;
        LockSupport.unpark(thread);
    }

    /** The state of one thread. */
    private final class Loop implements Runnable {
        private PriorityQueue<Alarm> heap = new PriorityQueue<>();
        private int purgeAbove = BATCH;
        /** Taken off the stack, and not yet in the heap. */
        private @Nullable Alarm collected;

        private long sleepUntil;
        /** True at first, since the alarm that the thread was started for is pushed only afterwards. */
        private boolean sawAlarm = true;

        @Override
        public void run() {
            while (!((closed || isIdle()) && tryEnd())) {
                try {
                    ringAndSleep();
                } catch (RuntimeException | Error e) {
                    // As a rule there was no memory. The other alarms must still ring.
                    sawAlarm = true;
                    LockSupport.parkNanos(RETRY_NANOS);
                }
            }
        }

        private boolean isIdle() {
            return !sawAlarm && heap.isEmpty();
        }

        private void ringAndSleep() {
            sawAlarm = false;
            sleepUntil = System.nanoTime() + LONGEST_SLEEP_NANOS;
            collect();
            ringThoseDue();
            wakeAt = sleepUntil;
            collect();
            wakeAt = sleepUntil;
            Thread.interrupted();
            LockSupport.parkNanos(this, sleepUntil - System.nanoTime());
        }

        private void collect() {
            if (collected == null) {
                collected = pushed.getAndSet(null);
            }
            for (Alarm alarm = collected; alarm != null; alarm = collected) {
                if (!alarm.isCancelled()) {
                    heap.add(alarm);
                }
                // Even for a cancelled one, so that the next with the same delay need not wake this thread.
                wakeBy(alarm.at);
                sawAlarm = true;
                collected = alarm.below;
                alarm.below = null;
            }
            if (heap.size() > purgeAbove) {
                heap.removeIf(Alarm::isCancelled);
                heap = new PriorityQueue<>(heap);
                purgeAbove = BATCH + 2 * heap.size();
            }
        }

        private void ringThoseDue() {
            for (Alarm first = heap.peek(); first != null; first = heap.peek()) {
                if (!first.isCancelled() && first.at - System.nanoTime() > 0) {
                    wakeBy(first.at);
                    return;
                }
                heap.remove();
                sawAlarm = true;
                if (!first.isCancelled()) {
                    first.ring();
                }
            }
        }

        private void wakeBy(long at) {
            sleepUntil = at - sleepUntil < 0 ? at : sleepUntil;
        }
    }
}
