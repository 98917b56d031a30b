package io.relaxedpools.atomic;

import io.relaxedpools.atomic.Waiter.Patience;
import io.relaxedpools.internal.wait.SpinPolicy;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;

/**
 * A reentrant lock that threads get strictly in the order in which they asked. A waiter spins for some microseconds
 * while that has been paying off, and then parks. It parks at once on a virtual thread, or if there is one usable CPU.
 *
 * <p>It behaves as a fair {@link java.util.concurrent.locks.ReentrantLock} does, conditions included, except that not
 * even {@link #tryLock()} jumps the queue. Thread dumps and deadlock detection show its owner.
 */
public final class QueueLock implements Lock {
    /*
     * A FIFO queue used as a mutex: join it, and go when you are first.
     *
     * Invariants: only the first waiter, or a thread that found the queue empty, tries to become the owner. Whoever
     * frees the lock or gives up its place signals the first waiter afterwards, while a waiter resets its signal before
     * it looks. All of these accesses are volatile, so no wake-up is lost.
     *
     * Departure from the textbook form, in which the owner stays at the head of the queue: the owner is recorded
     * apart. So an uncontended lock allocates nothing, and a waiter that gives up never holds the lock by accident.
     */
    private final Ownership ownership = new Ownership();
    private final Queue<Waiter> queue = new ConcurrentLinkedQueue<>();
    private final AtomicInteger queueLength = new AtomicInteger();
    private final SpinPolicy spinning;

    /** Makes a lock that nobody holds. */
    public QueueLock() {
        this(new SpinPolicy());
    }

    QueueLock(SpinPolicy spinning) {
        this.spinning = spinning;
    }

    @Override
    public void lock() {
        if (!tryLock()) {
            acquire(Patience.ENDLESS);
        }
    }

    @Override
    public void lockInterruptibly() throws InterruptedException {
        throwIfInterrupted();
        if (!tryLock() && !acquire(Patience.UNTIL_INTERRUPTED)) {
            Thread.interrupted();
            throw new InterruptedException();
        }
    }

    /** Takes the lock if the caller holds it already, or if it is free and nobody waits for it. */
    @Override
    public boolean tryLock() {
        if (ownership.isMine()) {
            ownership.addHolds(1);
            return true;
        }
        return ownership.isFree() && queue.isEmpty() && ownership.tryTake();
    }

    @Override
    public boolean tryLock(long time, TimeUnit unit) throws InterruptedException {
        long nanos = unit.toNanos(time);
        throwIfInterrupted();
        if (tryLock() || (nanos > 0 && acquire(Patience.atMost(nanos)))) {
            return true;
        }
        throwIfInterrupted();
        return false;
    }

    /**
     * Undoes one acquisition, and frees the lock if it was the last.
     *
     * @throws IllegalMonitorStateException if the caller does not hold the lock
     */
    @Override
    public void unlock() {
        checkHeld();
        if (ownership.addHolds(-1) == 0) {
            release();
        }
    }

    /** Returns a condition whose waiters are signalled, and get the lock back, in the order in which they came. */
    @Override
    public Condition newCondition() {
        return new QueueCondition(this);
    }

    /** Returns whether the caller holds the lock. */
    public boolean isHeldByCurrentThread() {
        return ownership.isMine();
    }

    /** Returns how many threads wait for the lock: exact at rest, otherwise an estimate. */
    public int getQueueLength() {
        return queueLength.get();
    }

    @Override
    public String toString() {
        Thread holder = ownership.owner();
        return "QueueLock[" + (holder == null ? "free" : "held by " + holder.getName()) + "]";
    }

    boolean acquire(Patience patience) {
        Waiter waiter = new Waiter();
        enqueue(waiter);
        return awaitTurn(waiter, patience);
    }

    void enqueue(Waiter waiter) {
        queue.add(waiter);
        queueLength.incrementAndGet();
    }

    private boolean awaitTurn(Waiter waiter, Patience patience) {
        boolean acquired = false;
        try {
            do {
                waiter.reset();
                acquired = ownership.isFree() && queue.peek() == waiter && ownership.tryTake();
            } while (!acquired && (waiter.spin(spinning, patience) || waiter.park(ownership, patience)));
            return acquired;
        } finally {
            queue.remove(waiter);
            queueLength.decrementAndGet();
            if (!acquired) {
                signalFirst(); // the last signal may have been meant for this waiter
            }
        }
    }

    /** Frees the lock however often it is held, and returns how often that was. */
    long release() {
        long released = ownership.release();
        signalFirst();
        return released;
    }

    /** Takes the lock back after a condition wait. The waiter is in the queue, or the owner is about to put it there. */
    void reacquire(Waiter waiter, long released) {
        awaitTurn(waiter, Patience.ENDLESS);
        ownership.addHolds(released - 1);
    }

    private void signalFirst() {
        Waiter first = queue.peek();
        if (first != null) {
            first.signal();
        }
    }

    void checkHeld() {
        if (!isHeldByCurrentThread()) {
            throw new IllegalMonitorStateException(Thread.currentThread().getName() + " does not hold " + this);
        }
    }

    static void throwIfInterrupted() throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
    }
}
