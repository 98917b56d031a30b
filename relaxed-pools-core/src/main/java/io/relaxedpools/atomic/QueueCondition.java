package io.relaxedpools.atomic;

import io.relaxedpools.atomic.Waiter.Patience;
import java.util.ArrayDeque;
import java.util.Date;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;

/**
 * A condition of a {@link QueueLock}. A signal moves a waiter to the lock's queue without waking it. A waiter that
 * gives up moves itself, and {@link Waiter#claim()} lets only one of the two happen, so no signal is spent on a
 * thread that reports a timeout or an interrupt.
 */
final class QueueCondition implements Condition {
    private final QueueLock lock;

    /** Guarded by the lock. */
    private final Queue<Waiter> waiters = new ArrayDeque<>();

    QueueCondition(QueueLock lock) {
        this.lock = lock;
    }

    @Override
    public void await() throws InterruptedException {
        suspendInterruptibly(Patience.UNTIL_INTERRUPTED);
    }

    @Override
    public void awaitUninterruptibly() {
        suspend(Patience.ENDLESS);
    }

    @Override
    public long awaitNanos(long nanosTimeout) throws InterruptedException {
        Patience patience = Patience.atMost(nanosTimeout);
        suspendInterruptibly(patience);
        return patience.nanosLeft();
    }

    @Override
    public boolean await(long time, TimeUnit unit) throws InterruptedException {
        return suspendInterruptibly(Patience.atMost(unit.toNanos(time)));
    }

    @Override
    @SuppressWarnings("JavaUtilDate") // the interface's choice
    public boolean awaitUntil(Date deadline) throws InterruptedException {
        long now = System.currentTimeMillis();
        long millis = Math.max(deadline.getTime(), now) - now;
        return suspendInterruptibly(Patience.atMost(TimeUnit.MILLISECONDS.toNanos(millis)));
    }

    @Override
    public void signal() {
        lock.checkHeld();
        transferFirst();
    }

    @Override
    public void signalAll() {
        lock.checkHeld();
        while (!waiters.isEmpty()) {
            transferFirst();
        }
    }

    private void transferFirst() {
        for (Waiter waiter = waiters.poll(); waiter != null; waiter = waiters.poll()) {
            if (waiter.claim()) {
                lock.enqueue(waiter);
                return;
            }
        }
    }

    private boolean suspendInterruptibly(Patience patience) throws InterruptedException {
        QueueLock.throwIfInterrupted();
        boolean signalled = suspend(patience);
        if (!signalled) {
            QueueLock.throwIfInterrupted();
        }
        return signalled;
    }

    private boolean suspend(Patience patience) {
        lock.checkHeld();
        Waiter waiter = new Waiter();
        waiters.add(waiter);
        long holds = lock.release();
        boolean signalled;
        try {
            waiter.park(this, patience);
        } finally {
            // Also if parking threw, or a later signal would put a thread that has gone at the head of the lock's
            // queue.
            signalled = resume(waiter, holds);
        }
        return signalled;
    }

    /** Takes the lock back, and returns whether a signal came before the waiter gave up. */
    private boolean resume(Waiter waiter, long holds) {
        boolean gaveUp = waiter.claim();
        if (gaveUp) {
            lock.enqueue(waiter);
        }
        lock.reacquire(waiter, holds);
        if (gaveUp) {
            waiters.remove(waiter);
        }
        return !gaveUp;
    }
}
