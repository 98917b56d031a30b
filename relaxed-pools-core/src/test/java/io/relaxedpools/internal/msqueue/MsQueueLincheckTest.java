package io.relaxedpools.internal.msqueue;

import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.atomic.ContentionPolicy.Kind;
import io.relaxedpools.atomic.Racers;
import io.relaxedpools.internal.store.Cursor;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.Validate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Model-checks the store against a sequential FIFO queue. */
@Tag("slow")
public class MsQueueLincheckTest {
    private static volatile ContentionPolicy policy = ContentionPolicy.none();

    @Param(name = "item", gen = IntGen.class, conf = "1:3")
    public static class Subject {
        private final MsQueueStore<Integer> store = new MsQueueStore<>(MsQueueStoreTest.settings(policy));

        public Subject() {
            store.add(1);
            store.add(2);
        }

        @Operation
        public void add(@Param(name = "item") int item) {
            store.add(item);
        }

        @Operation
        public Integer poll() {
            return store.poll();
        }

        @Operation
        public boolean remove(@Param(name = "item") int item) {
            return store.removeFirst(candidate -> candidate == item);
        }

        @Operation
        public boolean isEmpty() {
            return store.isEmpty();
        }

        @Validate
        public void sizeIsExactAtRest() {
            long size = store.size();
            long walked = 0;
            for (Cursor<Integer> cursor = store.cursor(); cursor.next() != null; ) {
                walked++;
            }
            if (size != walked) {
                throw new IllegalStateException("size is " + size + " with " + walked + " items");
            }
        }
    }

    public static class Fifo {
        private final Queue<Integer> queue = new ArrayDeque<>();

        public Fifo() {
            queue.add(1);
            queue.add(2);
        }

        public void add(int item) {
            queue.add(item);
        }

        public Integer poll() {
            return queue.poll();
        }

        public boolean remove(int item) {
            return queue.remove(item);
        }

        public boolean isEmpty() {
            return queue.isEmpty();
        }
    }

    private static void check(Kind kind, int threads, int scenarios, int interleavings) {
        policy = Racers.twitchy(kind);
        Racers.obstructionFree(new ModelCheckingOptions())
                .threads(threads)
                .actorsPerThread(3)
                .actorsBefore(1)
                .actorsAfter(2)
                .iterations(scenarios)
                .invocationsPerIteration(interleavings)
                .sequentialSpecification(Fifo.class)
                .check(Subject.class);
    }

    @ParameterizedTest
    @EnumSource(names = {"CONSTANT", "MCS"})
    void isALinearizableAndObstructionFreeFifoQueue(Kind kind) {
        check(kind, 2, 8, 60);
    }

    @Tag("thorough")
    @ParameterizedTest
    @EnumSource
    void isALinearizableAndObstructionFreeFifoQueueAmongThreeThreads(Kind kind) {
        check(kind, 3, 4, 120);
    }
}
