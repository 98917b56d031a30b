package io.relaxedpools.atomic;

import io.relaxedpools.atomic.ContentionPolicy.Kind;
import io.relaxedpools.internal.wait.SpinPolicy;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Condition;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Model-checks the atomics, the stack and the lock against the JDK's classes. */
@Tag("slow")
public class AtomicsLincheckTest {
    private static volatile ContentionPolicy policy = ContentionPolicy.none();

    /** Integers below 128 are cached, so the references compare as their values do. */
    @Param(name = "value", gen = IntGen.class, conf = "0:2")
    public static class Atomics {
        private final ManagedLong number = new ManagedLong(0, policy);
        private final ManagedReference<Integer> reference = new ManagedReference<>(0, policy);

        /** The CAS fails, which puts the thread into high-contention mode for the update. */
        @Operation
        public long increment() {
            number.compareAndSet(-1, -1);
            return number.incrementAndGet();
        }

        @Operation
        public long exchangeNumber(@Param(name = "value") int expected) {
            return number.compareAndExchange(expected, 0);
        }

        @Operation
        public int rotate() {
            reference.compareAndSet(-1, -1);
            return reference.updateAndGet(x -> (x + 1) % 3);
        }

        @Operation
        public int exchangeReference(@Param(name = "value") int expected) {
            return reference.compareAndExchange(expected, 0);
        }

        @Operation
        public int readWithoutCas() {
            return reference.read();
        }
    }

    public static class JdkAtomics {
        private final AtomicLong number = new AtomicLong();
        private final AtomicReference<Integer> reference = new AtomicReference<>(0);

        public long increment() {
            return number.incrementAndGet();
        }

        public long exchangeNumber(int expected) {
            return number.compareAndExchange(expected, 0);
        }

        public int rotate() {
            return reference.updateAndGet(x -> (x + 1) % 3);
        }

        public int exchangeReference(int expected) {
            return reference.compareAndExchange(expected, 0);
        }

        public int readWithoutCas() {
            return reference.get();
        }
    }

    @Param(name = "item", gen = IntGen.class, conf = "1:9")
    public static class Stack {
        private final TreiberStack<Integer> stack = new TreiberStack<>(policy);

        @Operation
        public void push(int item) {
            stack.push(item);
        }

        @Operation
        public Integer poll() {
            return stack.poll();
        }

        @Operation
        public Integer peek() {
            return stack.peek();
        }
    }

    public static class JdkStack {
        private final Deque<Integer> stack = new ArrayDeque<>();

        public void push(int item) {
            stack.push(item);
        }

        public Integer poll() {
            return stack.poll();
        }

        public Integer peek() {
            return stack.peek();
        }
    }

    /** Each operation increments a plain counter under the lock. */
    public static class LockedCounter {
        private final QueueLock lock = new QueueLock(discouraged());
        private final Condition condition = lock.newCondition();
        private int count;

        /** A policy that skips its next thousand spins. A spin only reads, and is too long for the model checker. */
        private static SpinPolicy discouraged() {
            SpinPolicy policy = new SpinPolicy();
            for (int i = 0; i < 10; i++) {
                policy.record(false);
            }
            return policy;
        }

        @Operation
        public int lock() {
            lock.lock();
            try {
                return ++count;
            } finally {
                lock.unlock();
            }
        }

        /** The model checker's clock stands still, so giving up is brought about by an interrupt. */
        @Operation
        public int giveUpThenLock() {
            Thread.currentThread().interrupt();
            if (lock.acquire(Waiter.Patience.UNTIL_INTERRUPTED)) {
                lock.unlock();
            }
            Thread.interrupted();
            return lock();
        }

        @Operation
        @SuppressWarnings("WaitNotInLoop") // it waits for nothing, and only races with the signals
        public int awaitWithoutPatience() throws InterruptedException {
            lock.lock();
            try {
                condition.signal();
                condition.awaitNanos(0);
                return ++count;
            } finally {
                lock.unlock();
            }
        }
    }

    /** With one operation there is one scenario, which can be searched deeply. */
    public static class ImpatientCounter {
        private final LockedCounter counter = new LockedCounter();

        @Operation
        public int giveUpThenLock() {
            return counter.giveUpThenLock();
        }
    }

    public static class Counter {
        private int count;

        public int lock() {
            return ++count;
        }

        public int giveUpThenLock() {
            return ++count;
        }

        public int awaitWithoutPatience() {
            return ++count;
        }
    }

    private static ModelCheckingOptions options(int threads, int actors, int scenarios, int interleavings) {
        return new ModelCheckingOptions()
                .threads(threads)
                .actorsPerThread(actors)
                .actorsBefore(1)
                .actorsAfter(2)
                .iterations(scenarios)
                .invocationsPerIteration(interleavings);
    }

    private static void checkLockFree(Kind kind, int threads, int scenarios, int interleavings) {
        policy = Racers.twitchy(kind);
        ModelCheckingOptions options = Racers.obstructionFree(options(threads, 3, scenarios, interleavings));
        options.sequentialSpecification(JdkAtomics.class).check(Atomics.class);
        options.sequentialSpecification(JdkStack.class).check(Stack.class);
    }

    @ParameterizedTest
    @EnumSource
    void atomicsAndStackAreLinearizableAndObstructionFree(Kind kind) {
        checkLockFree(kind, 2, 3, 30);
    }

    @Tag("thorough")
    @ParameterizedTest
    @EnumSource
    void atomicsAndStackAreLinearizableAndObstructionFreeAmongThreeThreads(Kind kind) {
        checkLockFree(kind, 3, 3, 80);
    }

    @Test
    void theLockExcludesAndNeverHangs() {
        options(3, 1, 4, 50).sequentialSpecification(Counter.class).check(LockedCounter.class);
    }

    @Test
    void aWaiterThatGivesUpPassesItsWakeUpOn() {
        options(2, 2, 1, 600)
                .actorsBefore(0)
                .actorsAfter(0)
                .sequentialSpecification(Counter.class)
                .check(ImpatientCounter.class);
    }

    @Tag("thorough")
    @Test
    void theLockExcludesAndNeverHangsInLongerScenarios() {
        options(3, 2, 6, 400).sequentialSpecification(Counter.class).check(LockedCounter.class);
    }
}
