package io.relaxedpools.atomic;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.relaxedpools.Concurrently;
import io.relaxedpools.VirtualThreads;
import io.relaxedpools.internal.wait.SpinPolicy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;

@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@SuppressWarnings({"LockNotBeforeTry", "WaitNotInLoop", "JavaUtilDate"}) // the tests take the protocol apart
class QueueLockTest {
    private final QueueLock lock = new QueueLock();
    private final Condition condition = lock.newCondition();

    // Guarded by the lock.
    private final List<Integer> order = new ArrayList<>();
    private int count;

    private record Other<T>(Thread thread, FutureTask<T> task) {
        T result() throws Exception {
            return task.get();
        }
    }

    private static <T> Other<T> start(Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        Thread thread = new Thread(task);
        thread.setDaemon(true);
        thread.start();
        return new Other<>(thread, task);
    }

    private static void until(Callable<Boolean> done) {
        Awaitility.await()
                .pollInterval(Duration.ofMillis(1))
                .atMost(Duration.ofMinutes(2))
                .until(done);
    }

    private static <T> Other<T> parkedOn(Object blocker, Callable<T> work) {
        Other<T> other = start(work);
        until(() -> blocker.equals(LockSupport.getBlocker(other.thread())));
        return other;
    }

    private static <T> Other<T> queued(Callable<T> work) {
        Other<T> other = start(work);
        until(() -> LockSupport.getBlocker(other.thread()) instanceof Ownership);
        return other;
    }

    private <T> T locked(Callable<T> work) throws Exception {
        lock.lock();
        try {
            return work.call();
        } finally {
            lock.unlock();
        }
    }

    private Other<String> awaiting(int id) {
        return parkedOn(
                condition,
                () -> locked(() -> {
                    try {
                        condition.await();
                    } catch (InterruptedException e) {
                        return "threw, status " + Thread.interrupted();
                    }
                    order.add(id);
                    return "returned, status " + Thread.interrupted();
                }));
    }

    @Test
    void threadsGetTheLockInTheOrderInWhichTheyAskedAndNobodyBarges() throws Exception {
        lock.lock();
        for (int i = 0; i < 6; i++) {
            int id = i;
            queued(() -> locked(() -> order.add(id)));
        }
        assertThat(lock.getQueueLength()).isEqualTo(6);
        lock.unlock();
        if (!lock.tryLock()) {
            lock.lock();
        }

        assertThat(order).containsExactly(0, 1, 2, 3, 4, 5);
    }

    @Test
    void itIsReentrantAndOnlyTheOwnerUnlocks() throws Exception {
        lock.lock();
        lock.lockInterruptibly();
        lock.unlock();
        assertThat(lock.isHeldByCurrentThread()).isTrue();
        assertThat(start(lock::tryLock).result()).isFalse();
        assertThatThrownBy(start(() -> {
                    lock.unlock();
                    return null;
                })::result)
                .hasCauseInstanceOf(IllegalMonitorStateException.class);
        lock.unlock();

        assertThatThrownBy(lock::unlock).hasMessageEndingWith("does not hold QueueLock[free]");
        assertThatThrownBy(condition::await).isInstanceOf(IllegalMonitorStateException.class);
        assertThatThrownBy(condition::signal).isInstanceOf(IllegalMonitorStateException.class);
        assertThatThrownBy(condition::signalAll).isInstanceOf(IllegalMonitorStateException.class);
        assertThat(start(lock::tryLock).result()).isTrue();
    }

    @Test
    void aTimedAttemptWaitsItsTimeAndLeavesNothingInTheQueue() throws Exception {
        assertThat(start(lock::tryLock).result()).isTrue();
        long start = System.nanoTime();

        assertThat(lock.tryLock(20, MILLISECONDS)).isFalse();
        assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(MILLISECONDS.toNanos(20));
        assertThat(lock.tryLock(Long.MIN_VALUE, DAYS)).isFalse();
        assertThat(lock.getQueueLength()).isZero();
    }

    @Test
    void anInterruptedWaiterLeavesAndThoseBehindItGoOn() throws Exception {
        lock.lock();
        Other<?> untimed = queued(() -> {
            lock.lockInterruptibly();
            return null;
        });
        Other<?> timed = queued(() -> lock.tryLock(1, DAYS));
        Other<Boolean> last = queued(() -> lock.tryLock(Long.MAX_VALUE, DAYS));
        for (Other<?> other : List.of(timed, untimed)) {
            other.thread().interrupt();
            assertThatThrownBy(other::result).hasCauseInstanceOf(InterruptedException.class);
        }
        lock.unlock();

        assertThat(last.result()).isTrue();
    }

    @Test
    void anInterruptBeforeTheCallIsNoticedEvenIfTheLockIsFree() {
        Thread.currentThread().interrupt();
        assertThatThrownBy(lock::lockInterruptibly).isInstanceOf(InterruptedException.class);
        Thread.currentThread().interrupt();
        assertThatThrownBy(() -> lock.tryLock(1, DAYS)).isInstanceOf(InterruptedException.class);
        assertThat(Thread.interrupted()).isFalse();
    }

    @Test
    void uninterruptibleWaitsParkAndKeepTheInterrupt() throws Exception {
        lock.lock();
        Other<Boolean> other = queued(() -> {
            Thread.currentThread().interrupt();
            return locked(() -> {
                condition.awaitUninterruptibly();
                return Thread.interrupted();
            });
        });
        lock.unlock();
        until(() -> condition.equals(LockSupport.getBlocker(other.thread())));
        lock.lock();
        condition.signal();
        lock.unlock();

        assertThat(other.result()).isTrue();
    }

    @Test
    void aWaiterSpinsByThePolicyAndTellsItWhenThatDidNotPay() throws Exception {
        assumeTrue(SpinPolicy.maySpin());
        assertThat(spinsAfterOneLongWait(Concurrently::start)).isFalse();
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void aVirtualThreadParksWithoutASpin() throws Exception {
        assumeTrue(SpinPolicy.maySpin());
        assertThat(spinsAfterOneLongWait(VirtualThreads::start)).isTrue();
    }

    private interface Starter {
        Concurrently.Call<Boolean> start(Callable<Boolean> body) throws Exception;
    }

    /** A spin in vain makes the policy skip the next one, so a yes means that the waiter did not spin. */
    private static boolean spinsAfterOneLongWait(Starter starter) throws Exception {
        SpinPolicy policy = new SpinPolicy();
        QueueLock held = new QueueLock(policy);
        held.lock();
        Concurrently.Call<Boolean> waiter = starter.start(() -> held.tryLock(1, DAYS));
        until(() -> LockSupport.getBlocker(waiter.thread()) instanceof Ownership);
        held.unlock();
        assertThat(waiter.result()).isTrue();
        return policy.shouldSpin();
    }

    @Test
    void anAwaitThatCannotParkGetsTheLockBackAndLeavesNothingToSignal() throws Exception {
        AtomicInteger made = new AtomicInteger();
        ForkJoinPool cannotGrow = new ForkJoinPool(
                1,
                pool -> {
                    if (made.getAndIncrement() > 0) {
                        throw new OutOfMemoryError("planned");
                    }
                    return ForkJoinPool.defaultForkJoinWorkerThreadFactory.newThread(pool);
                },
                null,
                false);
        FutureTask<Boolean> task = new FutureTask<>(() -> {
            lock.lock();
            try {
                boolean unused = condition.await(1, MILLISECONDS);
            } catch (OutOfMemoryError e) {
                // Whether the pool's failure comes through depends on the JDK. The lock must be back either way.
            }
            condition.signal();
            lock.unlock();
            return lock.tryLock();
        });
        cannotGrow.execute(task);
        assertThat(task.get()).isTrue();
        assertThat(lock.getQueueLength()).isZero();
        cannotGrow.shutdownNow();
    }

    @Test
    void aSignalWakesTheOldestWaiterAndSignalAllTheRestInOrder() throws Exception {
        for (int id = 0; id < 4; id++) {
            awaiting(id);
        }
        lock.lock();
        condition.signal();
        lock.unlock();
        lock.lock();
        assertThat(order).containsExactly(0);
        condition.signalAll();
        lock.unlock();

        assertThat(locked(() -> List.copyOf(order))).containsExactly(0, 1, 2, 3);
    }

    @Test
    void aSignalIsNeverSpentOnAThreadThatReportsAnInterrupt() throws Exception {
        Other<String> interruptedFirst = awaiting(0);
        Other<String> signalledFirst = awaiting(1);
        lock.lock();
        interruptedFirst.thread().interrupt();
        until(() -> lock.getQueueLength() == 1);
        condition.signal();
        signalledFirst.thread().interrupt();
        lock.unlock();

        assertThat(interruptedFirst.result()).isEqualTo("threw, status false");
        assertThat(signalledFirst.result()).isEqualTo("returned, status true");
    }

    @Test
    void aTimedOutAwaitSaysSoAndRestoresEveryHold() throws Exception {
        lock.lock();
        lock.lock();
        assertThat(condition.await(1, MILLISECONDS)).isFalse();
        assertThat(condition.awaitNanos(1000)).isNotPositive();
        assertThat(condition.awaitNanos(Long.MIN_VALUE)).isNotPositive();
        assertThat(condition.awaitUntil(new Date(Long.MIN_VALUE))).isFalse();
        Other<Boolean> signaller = queued(() -> locked(() -> {
            condition.signal();
            return true;
        }));
        assertThat(condition.awaitUntil(new Date(Long.MAX_VALUE))).isTrue();

        assertThat(signaller.result()).isTrue();
        lock.unlock();
        assertThat(lock.isHeldByCurrentThread()).isTrue();
        lock.unlock();
        assertThat(lock.isHeldByCurrentThread()).isFalse();
    }

    @Test
    void itExcludesAndLosesNoWakeUpWhileOthersKeepGivingUp() throws Exception {
        AtomicInteger entered = new AtomicInteger();
        Racers.race(6, thread -> {
            for (int i = 0; i < 2_000; i++) {
                if (thread % 2 == 0) {
                    lock.lock();
                } else if (!lock.tryLock(i % 40, MICROSECONDS)) {
                    continue;
                }
                count++;
                entered.incrementAndGet();
                lock.unlock();
            }
        });

        assertThat(count).isEqualTo(entered.get());
        assertThat(lock.getQueueLength()).isZero();
    }

    @Test
    void noSignalIsLostBetweenTimedAndUntimedWaiters() throws Exception {
        Condition drained = lock.newCondition();
        Racers.race(4, thread -> {
            boolean produces = thread < 2;
            Condition mine = produces ? drained : condition;
            for (int i = 0; i < 1_000; i++) {
                lock.lock();
                while (count == (produces ? 1 : 0)) {
                    if (thread % 2 == 0) {
                        mine.await();
                    } else {
                        boolean unused = mine.await(i * 50L, NANOSECONDS);
                    }
                }
                count += produces ? 1 : -1;
                (produces ? condition : drained).signal();
                lock.unlock();
            }
        });

        assertThat(count).isZero();
    }
}
