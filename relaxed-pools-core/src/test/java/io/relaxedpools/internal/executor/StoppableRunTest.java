package io.relaxedpools.internal.executor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.LincheckAssertionError;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.junit.jupiter.api.Test;

/** Model checks of the race between a task's end, its timeout and its cancellation, with real interrupts. */
class StoppableRunTest {
    public enum Step {
        RUN,
        TIME_OUT,
        CANCEL,
        CANCEL_IF_WAITING,
        /** A timeout without the handshake. */
        INTERRUPT_IF_RUNNING,
        ONE_OUTCOME
    }

    @Test
    void oneSideWinsAndTheInterruptStaysInsideTheTask() {
        check(
                "RUN TIME_OUT",
                "RUN CANCEL",
                "RUN TIME_OUT CANCEL",
                "RUN TIME_OUT CANCEL_IF_WAITING",
                "RUN RUN TIME_OUT");
    }

    @Test
    void anInterruptWithoutTheHandshakeIsCaught() {
        assertThatThrownBy(() -> check("RUN INTERRUPT_IF_RUNNING"))
                .isInstanceOf(LincheckAssertionError.class)
                .hasMessageContaining("IllegalStateException");
    }

    @Test
    void aCallerKeepsTheInterruptThatItCameWith() {
        StoppableRun run = new StoppableRun();
        Thread.currentThread().interrupt();
        assertThat(run.begin()).isTrue();
        assertThat(run.timeOut(Runnable::run)).isTrue();
        assertThat(run.end()).isFalse();
        assertThat(Thread.interrupted()).isTrue();
    }

    /** Each scenario has one step for each thread. */
    private static void check(String... scenarios) {
        ModelCheckingOptions options = new ModelCheckingOptions()
                .sequentialSpecification(NothingThrows.class)
                .iterations(0)
                .invocationsPerIteration(Integer.getInteger("interleavings", 200))
                .minimizeFailedScenario(false);
        for (String steps : scenarios) {
            List<List<Actor>> threads = Arrays.stream(steps.split(" ", -1))
                    .map(step -> List.of(actor(Step.valueOf(step))))
                    .toList();
            options.addCustomScenario(
                    new ExecutionScenario(List.of(), threads, List.of(actor(Step.ONE_OUTCOME)), null));
        }
        options.check(Race.class);
    }

    private static Actor actor(Step step) {
        try {
            Method play = Race.class.getMethod("play", Step.class);
            return new Actor(play, List.of(step));
        } catch (NoSuchMethodException e) {
            throw new LinkageError("no play", e);
        }
    }

    public static final class NothingThrows {
        public void play(Step step) {}
    }

    public static final class Race {
        private final StoppableRun run = new StoppableRun();
        private final AtomicInteger winners = new AtomicInteger();
        private final AtomicInteger runs = new AtomicInteger();
        private final AtomicInteger nextTask = new AtomicInteger();
        private volatile Thread running;
        private volatile boolean seenDropped;
        private volatile boolean stopReturned;

        public void play(Step step) {
            switch (step) {
                case RUN -> runTaskAndTheNext();
                case TIME_OUT -> stopped(run.timeOut(Runnable::run));
                case CANCEL -> stopped(run.cancel());
                case CANCEL_IF_WAITING -> stopped(run.cancelIfWaiting());
                case INTERRUPT_IF_RUNNING -> {
                    Thread thread = running;
                    if (thread != null) {
                        thread.interrupt();
                    }
                }
                case ONE_OUTCOME -> {
                    require(winners.get() == 1, "one side wins");
                    require(runs.get() == (seenDropped ? 0 : 1), "the task runs once, unless it was dropped");
                }
            }
        }

        private void stopped(boolean won) {
            if (won) {
                winners.incrementAndGet();
                seenDropped = run.isDropped();
                stopReturned = true;
            }
        }

        private void runTaskAndTheNext() {
            // Lincheck keeps its threads from one interleaving to the next.
            Thread.interrupted();
            if (run.begin()) {
                runs.incrementAndGet();
                running = Thread.currentThread();
                require(!stopReturned || Thread.currentThread().isInterrupted(), "a stop interrupts the task");
                running = null;
                if (run.end()) {
                    winners.incrementAndGet();
                }
            }
            nextTask.incrementAndGet();
            require(!Thread.interrupted(), "the next task is not interrupted");
        }

        private static void require(boolean holds, String rule) {
            if (!holds) {
                throw new IllegalStateException(rule);
            }
        }
    }
}
