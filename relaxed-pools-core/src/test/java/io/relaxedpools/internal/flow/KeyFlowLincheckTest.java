package io.relaxedpools.internal.flow;

import static io.relaxedpools.Scripts.require;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Scripts;
import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.task.JobFuture;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jetbrains.lincheck.LincheckAssertionError;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Model checks of a flow's hand-over: no job is left behind or run twice, and the order holds. */
@Tag("slow")
class KeyFlowLincheckTest {
    public enum Step {
        WITHOUT_FUTURES,
        SUBMIT,
        WORK,
        WORK_AND_PASS_ON,
        CANCEL_FIRST,
        CANCEL_SECOND,
        STOP,
        SHUT_DOWN_AND_END_IF_EMPTY,
        AUDIT,

        /** The planted bug: a dropper that takes its job for one without a slot, which it was a moment ago. */
        TRUST_A_LOOK
    }

    @Test
    void aSlotIsHandedOverAgainstSubmittersAndCancellers() {
        check(
                "SUBMIT SUBMIT",
                "WORK | SUBMIT | CANCEL_SECOND",
                "WORK_AND_PASS_ON | WORK | CANCEL_SECOND",
                "WORK | CANCEL_FIRST | CANCEL_SECOND SUBMIT",
                "WORK | STOP | CANCEL_SECOND");
        check("SUBMIT", "WORK | SUBMIT SUBMIT | WORK", "WORK | SUBMIT | STOP");
        check("SUBMIT", "SUBMIT | CANCEL_FIRST | SHUT_DOWN_AND_END_IF_EMPTY");
    }

    @Test
    void soIsOneAgainstSubmittersThatTakeNoLock() {
        check(
                "WITHOUT_FUTURES SUBMIT SUBMIT",
                "WORK | SUBMIT SUBMIT | WORK",
                "WORK_AND_PASS_ON WORK | SUBMIT SUBMIT",
                "WORK | SUBMIT | STOP",
                "WORK | SUBMIT | SHUT_DOWN_AND_END_IF_EMPTY");
    }

    @Test
    void thePlantedBugIsCaught() {
        assertThatThrownBy(() -> check("TRUST_A_LOOK SUBMIT SUBMIT SUBMIT", "WORK | CANCEL_SECOND"))
                .isInstanceOf(LincheckAssertionError.class)
                .hasMessageContaining("IllegalStateException");
    }

    private static void check(String before, String... scripts) {
        ModelCheckingOptions options = Scripts.options(NothingThrows.class, Integer.getInteger("interleavings", 300));
        for (String threads : scripts) {
            options.addCustomScenario(new Scripts<>(Race.class, Step.class).scenario(before, threads, "WORK AUDIT"));
        }
        options.check(Race.class);
    }

    public static final class NothingThrows {
        public void play(Step step) {}
    }

    /** One key of an executor. Only one thread submits at a time. */
    public static final class Race implements KeyFlow.Outlet {
        private final List<JobFuture<?>> futures = List.of(future(0), future(1), future(2), future(3));
        private final AtomicReference<KeyFlow> current = new AtomicReference<>();
        private final Queue<Job> ready = new ConcurrentLinkedQueue<>();
        private final AtomicInteger open = new AtomicInteger();
        private final AtomicInteger behind = new AtomicInteger();
        private final AtomicInteger running = new AtomicInteger();
        private final AtomicInteger workers = new AtomicInteger();
        private volatile int submitted;
        private volatile int last = -1;
        private volatile boolean shutDown;
        private volatile boolean stopped;
        private boolean withFutures = true;
        private boolean trustsALook;

        private JobFuture<?> future(int number) {
            return new JobFuture<>(() -> run(number), null, null);
        }

        private int run(int number) {
            boolean kept = running.incrementAndGet() == 1 && last < number;
            last = number;
            running.decrementAndGet();
            // A broken rule shows in the audit.
            return open.addAndGet(kept ? 0 : 100);
        }

        public void play(Step step) {
            switch (step) {
                case WITHOUT_FUTURES -> withFutures = false;
                case TRUST_A_LOOK -> trustsALook = true;
                case SUBMIT -> submit();
                case WORK, WORK_AND_PASS_ON -> work(step == Step.WORK);
                case CANCEL_FIRST -> futures.get(0).cancel(false);
                case CANCEL_SECOND -> futures.get(1).cancel(false);
                case STOP -> {
                    stopped = true;
                    List<Job> taken = new ArrayList<>();
                    current.get().takeAllBehind(taken);
                    open.addAndGet(-taken.size());
                }
                case SHUT_DOWN_AND_END_IF_EMPTY -> {
                    shutDown = true;
                    stopped = behind.get() == 0 && ready.stream().noneMatch(Job::isWaiting) && workers.get() == 0;
                }
                case AUDIT -> {
                    require(open.get() == 0, "each job is run alone and in order, dropped or handed back, once");
                    require(behind.get() == 0 && current.get().isClosed(), "nothing stays");
                }
            }
        }

        private void submit() {
            int number = submitted;
            submitted = number + 1;
            Job job = withFutures ? futures.get(number).job() : new Job(() -> run(number));
            KeyFlow.Entry entry;
            do {
                if (current.get() == null || current.get().isClosed()) {
                    current.set(new KeyFlow("key", this));
                }
                entry = current.get().enter(job, true);
            } while (entry == KeyFlow.Entry.CLOSED);
            if (entry == KeyFlow.Entry.SHUT_DOWN) {
                current.get().closeIfIdle();
            } else {
                open.incrementAndGet();
            }
        }

        private void work(boolean keep) {
            workers.incrementAndGet();
            IdleFlows idle = new IdleFlows(flow -> {});
            Job job = ready.poll();
            while (job != null) {
                Job next = null;
                if (job.take()) {
                    job.run();
                    open.decrementAndGet();
                    next = ((KeyFlow) job.leaveOwner()).handOver(keep, keep ? idle : null);
                }
                job = !keep ? null : next != null ? next : ready.poll();
            }
            idle.close();
            workers.decrementAndGet();
        }

        @Override
        public void dropped(KeyFlow flow, Job job) {
            if (!flow.removeIfBehind(job) && !trustsALook) {
                var unused = flow.handOver(false, null);
            }
            open.decrementAndGet();
        }

        @Override
        public boolean isShutdown() {
            return shutDown || stopped;
        }

        @Override
        public boolean isStopped() {
            return stopped;
        }

        @Override
        public void addReady(Job job) {
            ready.add(job);
        }

        @Override
        public void addReadyBehindOthers(Job job) {
            ready.add(job);
        }

        @Override
        public boolean tryGoBehind(boolean placed) {
            return behind.incrementAndGet() > 0;
        }

        @Override
        public void leaveBehind(boolean placed) {
            behind.decrementAndGet();
        }

        @Override
        public void countedInVain() {}
    }
}
