package io.relaxedpools.bench.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.List;
import org.junit.jupiter.api.Test;

class RewriterTest {

    public static final class Sample implements Runnable {
        private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(int[].class);

        volatile int flag;
        int plain;

        @Override
        public synchronized void run() {
            int[] cells = new int[1];
            plain = (int) CELL.getAndAdd(cells, 0, 1);
            plain += CELL.compareAndSet(cells, 0, 1, 2) ? 1 : 0;
            plain += CELL.compareAndSet(cells, 0, 1, 3) ? 1 : 0;
            CELL.setRelease(cells, 0, 4);
            CELL.setVolatile(cells, 0, 5);
            flag = plain;
            VarHandle.fullFence();
        }
    }

    @Test
    void countsAtomicsFencesAndFailuresAndNothingElse() throws ReflectiveOperationException {
        assertThat(countsOfSample(false)).containsExactly(4L, 3L, 1L);
    }

    @Test
    void canCountFailuresAlone() throws ReflectiveOperationException {
        assertThat(countsOfSample(true)).containsExactly(0L, 0L, 1L);
    }

    private static List<Long> countsOfSample(boolean failuresOnly) throws ReflectiveOperationException {
        byte[] rewritten = new Rewriter(failuresOnly)
                .rewrite(ClassFiles.bytesOf(Sample.class.getName().replace('.', '/')));
        Runnable sample = (Runnable) MethodHandles.lookup()
                .defineHiddenClass(rewritten, true)
                .lookupClass()
                .getConstructor()
                .newInstance();
        long atomics = Tally.atomics();
        long fences = Tally.fences();
        long failures = Tally.failures();
        sample.run();
        return List.of(Tally.atomics() - atomics, Tally.fences() - fences, Tally.failures() - failures);
    }
}
