package io.relaxedpools.internal.executor;

import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Submitters against an owner that closes the queue: no append is both accepted and left behind, and order holds. */
@Tag("slow")
public class KeyQueueLincheckTest {
    private static final int CLOSED = Integer.MIN_VALUE;

    private final KeyQueue queue = new KeyQueue(new TaskKey(1), new Numbered(0));
    private final KeyQueue.Cursor owner = new KeyQueue.Cursor().start(queue);
    private boolean closed;

    private record Numbered(int number) implements Runnable {
        @Override
        public void run() {}
    }

    @Operation
    public boolean append(@Param(gen = IntGen.class, conf = "1:9") int number) {
        return queue.append(new Numbered(number));
    }

    @Operation
    public boolean isClosed() {
        return queue.isClosed();
    }

    @Operation(nonParallelGroup = "owner")
    public int takeOrClose() {
        while (!closed) {
            if (owner.peek() instanceof Numbered next && owner.take(next)) {
                owner.moveHeadOf(queue);
                return next.number;
            }
            closed = owner.close();
        }
        return CLOSED;
    }

    @Test
    void isLinearizableAndObstructionFree() {
        new ModelCheckingOptions()
                .threads(3)
                .actorsBefore(1)
                .actorsPerThread(2)
                .actorsAfter(2)
                .iterations(25)
                .invocationsPerIteration(200)
                .checkObstructionFreedom(true)
                .check(KeyQueueLincheckTest.class);
    }
}
