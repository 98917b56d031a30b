package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.PoolSpec;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The system refuses every new thread for a while, the timer's too. */
class OutageTest extends ExecutorFixture {
    private volatile boolean outage;

    private Thread scarceThread(Runnable body) {
        if (!outage) {
            return newThread(body);
        }
        return new Thread(body) {
            @Override
            public synchronized void start() {
                throw new OutOfMemoryError("unable to create native thread");
            }
        };
    }

    private RelaxedExecutorBuilder scarce(PoolSpec spec) {
        return RelaxedExecutor.builder(spec).threadFactory(this::scarceThread).timerThreadFactory(this::scarceThread);
    }

    @ParameterizedTest
    @CsvSource({"0,REJECT", "0,BLOCK", "1,REJECT", "1,BLOCK", "1,CALLER_RUNS"})
    void aRejectionNamesTheCauseAndTheNextSubmitRecovers(int capacity, Overload overload) throws Exception {
        RelaxedExecutor executor =
                build(scarce(SALSA.withCapacity(capacity)).overload(overload).blockTimeout(Duration.ofMillis(1)));
        outage = true;
        assertThatThrownBy(() -> executor.execute(() -> {}))
                .isInstanceOf(RejectedExecutionException.class)
                .hasMessageContaining("could not start a worker")
                .hasCauseInstanceOf(OutOfMemoryError.class);
        outage = false;
        assertThat(get(executor.submit(Thread::currentThread))).isIn(threads);
    }

    @Test
    void aFullExecutorRecoversAlsoWhenCallersRunTheOverflow() throws Exception {
        RelaxedExecutor executor =
                build(scarce(SALSA.withCapacity(1)).workers(2).overload(Overload.CALLER_RUNS));
        occupy(executor, 1);
        outage = true;
        Future<?> waiting = executor.submit(() -> {});
        outage = false;
        submitUntilDone(executor, waiting);
    }

    @Test
    void growthGoesOnAfterOnlyTheTimerFailedToStart() {
        RelaxedExecutor executor = build(scarce(SALSA).workers(1).maxWorkers(2));
        outage = true;
        assertThatThrownBy(() -> executor.execute(() -> {})).isInstanceOf(RejectedExecutionException.class);
        outage = false;
        occupy(executor, 2);

        RelaxedExecutor second = build(builder(SALSA).workers(1).maxWorkers(2).timerThreadFactory(this::scarceThread));
        outage = true;
        occupy(second, 1);
        Future<?> waiting = second.submit(() -> {});
        outage = false;
        submitUntilDone(second, waiting);
    }

    private static void submitUntilDone(RelaxedExecutor executor, Future<?> waiting) {
        until(() -> {
            executor.execute(() -> {});
            return waiting.isDone();
        });
    }

    @Test
    void aLoggerThatSubmitsToTheExecutorDoesNotMakeAFailedStartLookGood() throws Exception {
        AtomicBoolean first = new AtomicBoolean(true);
        RelaxedExecutor executor = build(scarce(SALSA).workers(1));
        Logger logger = Logger.getLogger(RelaxedExecutor.class.getName());
        logger.setFilter(entry -> {
            outage = false;
            if (first.getAndSet(false)) {
                executor.execute(() -> {});
            }
            return false;
        });
        try {
            outage = true;
            assertThat(get(executor.submit(() -> "ran"))).isEqualTo("ran");
            assertThat(first).isFalse();
        } finally {
            logger.setFilter(null);
        }
    }
}
