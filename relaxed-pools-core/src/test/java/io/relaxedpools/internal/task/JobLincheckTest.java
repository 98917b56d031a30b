package io.relaxedpools.internal.task;

import static io.relaxedpools.Scripts.require;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Scripts;
import java.util.concurrent.atomic.AtomicInteger;
import org.jetbrains.lincheck.LincheckAssertionError;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Model checks of a job's transitions and its three rules, with real interrupts. */
@Tag("slow")
class JobLincheckTest {
    public enum Step {
        DECORATE,
        ACCEPT,
        TAKE_AND_RUN,
        TAKE_RUN_AND_COMMIT,
        RUN_AS_CALLER,
        HAND_BACK,
        EXPIRE,
        CANCEL,
        CANCEL_IF_WAITING,
        AUDIT,

        // The planted bugs.
        INTERRUPT_WITHOUT_THE_MONITOR,
        TAKE_RUN_AND_COMMIT_AFTER_A_LOOK,
        TAKE_AFTER_A_LOOK
    }

    @Test
    void thereIsOneOutcomeThePlaceIsFreedOnceAndTheInterruptStaysInside() {
        check(
                "ACCEPT",
                "TAKE_AND_RUN | EXPIRE | CANCEL",
                "TAKE_AND_RUN | EXPIRE | CANCEL_IF_WAITING",
                "TAKE_AND_RUN | HAND_BACK CANCEL_IF_WAITING | EXPIRE");
        check("", "ACCEPT TAKE_AND_RUN | EXPIRE | CANCEL", "RUN_AS_CALLER | RUN_AS_CALLER | EXPIRE");
        check("DECORATE", "ACCEPT TAKE_AND_RUN | CANCEL | EXPIRE");
    }

    @Test
    void aJobEitherCommitsOrIsStopped() {
        check("ACCEPT", "TAKE_RUN_AND_COMMIT | EXPIRE | CANCEL");
    }

    @Test
    void thePlantedBugsAreCaught() {
        assertCaught("TAKE_AND_RUN | INTERRUPT_WITHOUT_THE_MONITOR");
        assertCaught("TAKE_RUN_AND_COMMIT_AFTER_A_LOOK | EXPIRE");
        assertCaught("TAKE_AFTER_A_LOOK | CANCEL");
    }

    private static void assertCaught(String threads) {
        assertThatThrownBy(() -> check("ACCEPT", threads))
                .isInstanceOf(LincheckAssertionError.class)
                .hasMessageContaining("IllegalStateException");
    }

    private static void check(String before, String... scripts) {
        ModelCheckingOptions options = Scripts.options(NothingThrows.class, Integer.getInteger("interleavings", 300));
        for (String threads : scripts) {
            options.addCustomScenario(new Scripts<>(Race.class, Step.class).scenario(before, threads, "AUDIT"));
        }
        options.check(Race.class);
    }

    public static final class NothingThrows {
        public void play(Step step) {}
    }

    public static final class Race implements Job.Owner {
        private final Job job = new JobFuture<>(() -> 1, null, null).job();
        private final AtomicInteger outcomes = new AtomicInteger();
        private final AtomicInteger places = new AtomicInteger();
        private final AtomicInteger runs = new AtomicInteger();
        private final AtomicInteger nextTask = new AtomicInteger();
        private volatile Thread running;
        private volatile boolean stoppedUnbegun;
        private volatile boolean stopReturned;
        private volatile boolean committed;

        public void play(Step step) {
            switch (step) {
                case DECORATE -> job.wrapIn(() -> {}, true);
                case ACCEPT -> places.addAndGet(job.accept(this, true) ? 1 : 0);
                case TAKE_AND_RUN, TAKE_RUN_AND_COMMIT, TAKE_RUN_AND_COMMIT_AFTER_A_LOOK -> {
                    if (job.take()) {
                        runThisAndTheNext(step);
                        places.decrementAndGet();
                    }
                }
                case RUN_AS_CALLER -> runThisAndTheNext(step);
                case HAND_BACK -> places.addAndGet(job.take() ? -1 : 0);
                case EXPIRE -> stopped(job.expire(true));
                case CANCEL -> stopped(job.cancel(true));
                case CANCEL_IF_WAITING -> stopped(job.cancel(false));
                case AUDIT -> {
                    require(outcomes.get() == 1, "there is one outcome");
                    require(places.get() == 0, "the place is freed once");
                    require(runs.get() == (stoppedUnbegun ? 0 : 1), "the body runs once, unless it was stopped first");
                    require(!(committed && job.isStopped()), "a stopped job has not committed");
                }
                case INTERRUPT_WITHOUT_THE_MONITOR -> {
                    Thread thread = running;
                    if (thread != null) {
                        thread.interrupt();
                    }
                }
                case TAKE_AFTER_A_LOOK -> {
                    if (job.isWaiting()) {
                        var unused = job.take();
                        places.decrementAndGet();
                    }
                }
            }
        }

        @Override
        public void dropped(Job dropped) {
            places.decrementAndGet();
        }

        private void stopped(boolean won) {
            if (won) {
                outcomes.incrementAndGet();
                stoppedUnbegun = !job.hasBegun();
                job.interrupt();
                stopReturned = true;
            }
        }

        private void runThisAndTheNext(Step step) {
            // Lincheck keeps its threads from one interleaving to the next.
            Thread.interrupted();
            if (job.begin()) {
                runs.incrementAndGet();
                running = Thread.currentThread();
                require(!stopReturned || Thread.currentThread().isInterrupted(), "a stop interrupts the body");
                if (step == Step.TAKE_RUN_AND_COMMIT ? job.beginCommit() : isLookingCommit(step)) {
                    committed = true;
                    require(!Thread.currentThread().isInterrupted(), "a commit is not interrupted");
                }
                running = null;
                outcomes.addAndGet(job.end() ? 1 : 0);
            }
            nextTask.incrementAndGet();
            require(!Thread.interrupted(), "the next task is not interrupted");
        }

        private boolean isLookingCommit(Step step) {
            return step == Step.TAKE_RUN_AND_COMMIT_AFTER_A_LOOK && !job.isStopped();
        }
    }
}
