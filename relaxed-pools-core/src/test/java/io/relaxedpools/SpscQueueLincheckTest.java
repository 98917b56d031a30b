package io.relaxedpools;

import java.util.ArrayDeque;
import java.util.Queue;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
public class SpscQueueLincheckTest {
    private static final int CAPACITY = 2;

    public static class Subject {
        final Queue<Integer> queue = newQueue();

        Queue<Integer> newQueue() {
            return new SpscQueue<>(CAPACITY, Integer.MAX_VALUE - 1);
        }

        @Operation(nonParallelGroup = "producer")
        public boolean offer(@Param(gen = IntGen.class, conf = "1:2") int value) {
            return queue.offer(value);
        }

        @Operation(nonParallelGroup = "producer")
        public int sizeForProducer() {
            return queue.size();
        }

        @Operation(nonParallelGroup = "consumer")
        public Integer poll() {
            return queue.poll();
        }

        @Operation(nonParallelGroup = "consumer")
        public String peekThenSize() {
            return queue.peek() != null && queue.isEmpty() ? "an item in an empty queue" : "consistent";
        }

        @Operation(nonParallelGroup = "consumer")
        public int sizeForConsumer() {
            return queue.size();
        }

        @Operation(nonParallelGroup = "consumer")
        public boolean remove(@Param(gen = IntGen.class, conf = "1:2") int value) {
            return queue.remove(value);
        }
    }

    public static class Specification extends Subject {
        @Override
        Queue<Integer> newQueue() {
            return new ArrayDeque<>();
        }

        @Override
        public boolean offer(int value) {
            return queue.size() < CAPACITY && queue.offer(value);
        }
    }

    @Test
    void isLinearizableAndNeverWaits() {
        check(15, 100);
    }

    @Test
    @Tag("thorough")
    void isLinearizableInManyMoreInterleavings() {
        check(100, 1000);
    }

    private static void check(int scenarios, int interleavings) {
        new ModelCheckingOptions()
                .sequentialSpecification(Specification.class)
                .checkObstructionFreedom(true)
                .iterations(scenarios)
                .invocationsPerIteration(interleavings)
                .threads(2)
                .actorsPerThread(5)
                .actorsBefore(2)
                .actorsAfter(2)
                .check(Subject.class);
    }
}
