package io.relaxedpools.internal.workstealing;

import static io.relaxedpools.internal.script.Stores.settings;
import static io.relaxedpools.internal.workstealing.PollSchedule.OLDEST_PERIOD;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Concurrently;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.Taker;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One worker, on a clock that the test moves. */
class PollScheduleTest {
    private static final int JOB = -1;
    private static final long SLOW = 20_000_000;

    private long now;
    private final Store<Integer> store = new WorkStealingStore<>(settings(0, 1), 64, 0, () -> now);
    private final Taker<Integer> worker = store.attach(0);

    @ParameterizedTest
    @CsvSource({"12, 1000", "21, 30", "21, 1000"})
    void theBacklogOfARecursionFollowsItsDepth(int depth, long nanosPerTask) {
        assertThat(peakOfRecursion(depth, nanosPerTask)).isLessThanOrEqualTo(5L * depth);
    }

    private long peakOfRecursion(int depth, long nanosPerTask) {
        long peak = 0;
        long waiting = 1;
        store.add(depth);
        for (Integer level = worker.poll(); level != null; level = worker.poll()) {
            now += nanosPerTask;
            waiting--;
            if (level > 0) {
                store.add(level - 1);
                store.add(level - 1);
                waiting += 2;
            }
            peak = Math.max(peak, waiting);
        }
        return peak;
    }

    @Test
    void olderTasksBehindALoopHaveEveryTurnEvenAfterARecursion() {
        peakOfRecursion(18, 1_000);
        store.add(JOB);
        assertThat(stepsBeforeAnother(1_000, 2 * OLDEST_PERIOD)).isEqualTo(2 * OLDEST_PERIOD);
        assertThat(worker.poll()).isEqualTo(JOB);
        IntStream.range(0, 1_000).forEach(store::add);
        store.add(JOB);
        for (int older = 0; older < 1_000; older++) {
            assertThat(stepsBeforeAnother(1_000, 10_000)).isLessThan(OLDEST_PERIOD * (older == 0 ? 5 : 1));
        }
    }

    @Test
    void outsideTasksWaitForOneSlowStepEach() throws Exception {
        store.add(JOB);
        for (int offset = 0; offset < PollSchedule.INBOX_PERIOD; offset++) {
            stepsBeforeAnother(13, 1_000 + offset);
            stepsBeforeAnother(SLOW, 1);
            Concurrently.run(3, store::add);
            assertThat(stepsBeforeAnother(SLOW, 100)).isZero();
            assertThat(stepsBeforeAnother(SLOW, 100)).isOne();
            assertThat(stepsBeforeAnother(SLOW, 100)).isOne();
        }
    }

    /** Runs a job that resubmits itself until a poll gives something else, but for no more than that many steps. */
    private int stepsBeforeAnother(long nanosPerStep, int most) {
        int steps = 0;
        while (steps < most && worker.poll() == JOB) {
            now += nanosPerStep;
            store.add(JOB);
            steps++;
        }
        return steps;
    }
}
