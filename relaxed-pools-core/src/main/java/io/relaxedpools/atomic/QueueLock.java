package io.relaxedpools.atomic;

import io.relaxedpools.atomic.Waiter.Patience;
import io.relaxedpools.cpu.internal.UsableCpus;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import org.jspecify.annotations.Nullable;

/**
 * A reentrant lock that threads get strictly in the order in which they asked. A waiter spins for some microseconds
 * and then parks; it parks at once if there is one usable CPU, or if every CPU already has a waiter ahead of it.
 *
 * <p>It behaves as a fair {@link java.util.concurrent.locks.ReentrantLock} does, conditions included, except that not
 * even {@link #tryLock()} jumps the queue.
 */
public final class QueueLock implements Lock {
    /*
     * A FIFO queue used as a mutex: join it, and go when you are first.
     *
     * Invariants: only the first waiter, or a thread that found the queue empty, tries to become the owner. Whoever
     * frees the lock or gives up its place signals the first waiter afterwards, while a waiter resets its signal before
     * it looks. All of these accesses are volatile, so no wake-up is lost.
     *
     * Departure from the textbook form, in which the owner stays at the head of the queue: the owner has a field of its
     * own. So an uncontended lock allocates nothing, and a waiter that gives up never holds the lock by accident.
     */
    private static final VarHandle OWNER = Fields.find(MethodHandles.lookup(), "owner", Thread.class);
    private static final long SPIN_NANOS = 20_000;

    private final Queue<Waiter> queue = new ConcurrentLinkedQueue<>();
    private final AtomicInteger queueLength = new AtomicInteger();
    private final int cpus;
    private final long spinNanos;
    private volatile @Nullable Thread owner;

    // Plain: only the owner uses it, and ownership passes through volatile accesses.
    private long holds;

    /** Makes a lock that nobody holds. */
    public QueueLock() {
        this(UsableCpus.count(), SPIN_NANOS);
    }

    QueueLock(int cpus, long spinNanos) {
        this.cpus = cpus;
        this.spinNanos = spinNanos;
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
        Thread holder = owner;
        if (holder == Thread.currentThread()) {
            holds++;
            return true;
        }
        return holder == null && queue.isEmpty() && takeOwnership();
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
        if (--holds == 0) {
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
        return owner == Thread.currentThread();
    }

    /** Returns how many threads wait for the lock: exact at rest, otherwise an estimate. */
    public int getQueueLength() {
        return queueLength.get();
    }

    @Override
    public String toString() {
        Thread holder = owner;
        return "QueueLock[" + (holder == null ? "free" : "held by " + holder.getName()) + "]";
    }

    boolean acquire(Patience patience) {
        Waiter waiter = new Waiter();
        int ahead = enqueue(waiter);
        return awaitTurn(waiter, spinNanos(ahead), patience);
    }

    /** Returns about how many waiters are ahead. */
    int enqueue(Waiter waiter) {
        queue.add(waiter);
        return queueLength.getAndIncrement();
    }

    long spinNanos(int waitersAhead) {
        return cpus > 1 && waitersAhead < cpus ? spinNanos : 0;
    }

    private boolean awaitTurn(Waiter waiter, long spin, Patience patience) {
        boolean acquired = false;
        try {
            do {
                waiter.reset();
                acquired = owner == null && queue.peek() == waiter && takeOwnership();
            } while (!acquired && waiter.await(this, spin, patience));
            return acquired;
        } finally {
            queue.remove(waiter);
            queueLength.decrementAndGet();
            if (!acquired) {
                signalFirst(); // the last signal may have been meant for this waiter
            }
        }
    }

    private boolean takeOwnership() {
        if (!OWNER.compareAndSet(this, null, Thread.currentThread())) { // linearization point
            return false;
        }
        holds = 1;
        return true;
    }

    /** Frees the lock however often it is held, and returns how often that was. */
    long release() {
        long released = holds;
        owner = null; // linearization point
        signalFirst();
        return released;
    }

    /** Takes the lock back after a condition wait. The waiter is in the queue, or the owner is about to put it there. */
    void reacquire(Waiter waiter, long released) {
        awaitTurn(waiter, 0, Patience.ENDLESS);
        holds = released;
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
