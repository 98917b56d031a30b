package io.relaxedpools.internal.worker;

import static io.relaxedpools.Scripts.require;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import io.relaxedpools.Scripts;
import io.relaxedpools.internal.wait.Parking;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.jetbrains.lincheck.LincheckAssertionError;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Model checks of {@link WorkerStates} with workers that always ask to lead and to stand by. Lincheck stops the clock, so a
 * standby's timeout either never passes or may pass at any moment.
 */
@Tag("slow")
class ThrottlingLincheckTest {
    private static final String TWO_TOGETHER = "SUBMIT AWAIT SUBMIT SUBMIT AWAIT AWAIT END | WORK | WORK";

    public enum Step {
        NEVER_TIME_OUT,
        /** The second task waits for the third. */
        BLOCK,
        WORK,
        /** A worker that leaves as soon as it has run a task as the lead. */
        WORK_AND_RETIRE,
        SUBMIT,
        AWAIT,
        END,
        AUDIT
    }

    @Test
    void whileNoTaskBlocksNoneNeedsTheTimeout() {
        check("NEVER_TIME_OUT", TWO_TOGETHER);
    }

    @Test
    void norWhenTheLeadRetires() {
        check("NEVER_TIME_OUT", "SUBMIT AWAIT SUBMIT SUBMIT AWAIT AWAIT END | WORK_AND_RETIRE | WORK");
    }

    @Test
    void theStandbyTakesOverFromALeadThatBlocks() {
        check("BLOCK", TWO_TOGETHER);
    }

    @Test
    void withoutItsTimeoutThatWouldHang() {
        assertThatThrownBy(() -> check("NEVER_TIME_OUT BLOCK", TWO_TOGETHER))
                .isInstanceOf(LincheckAssertionError.class)
                .hasMessageContaining("hung");
    }

    private static void check(String before, String threads) {
        Scripts.options(NothingThrows.class, Integer.getInteger("interleavings", 250))
                .addGuarantee(forClasses(
                                "io.relaxedpools.internal.wait.StackGuard", "io.relaxedpools.internal.wait.SpinPolicy")
                        .allMethods()
                        .ignore())
                .addCustomScenario(new Scripts<>(Stage.class, Step.class).scenario(before, threads, "AUDIT"))
                .check(Stage.class);
    }

    public static final class NothingThrows {
        public void play(Step step) {}
    }

    public static final class Stage {
        /** A real worker stands by only while the lead keeps coming back. */
        private static final int STANDBYS = 3;

        private final AtomicInteger submitted = new AtomicInteger();
        private final AtomicInteger taken = new AtomicInteger();
        private final AtomicInteger numbers = new AtomicInteger();
        private final Semaphore ran = new Semaphore(0);
        private final Semaphore third = new Semaphore(0);
        private final WorkerStates states = new WorkerStates(this::hasWork, () -> {});
        private long standbyNanos;
        private boolean blocks;
        private volatile boolean ended;

        public void play(Step step) {
            switch (step) {
                case NEVER_TIME_OUT -> standbyNanos = Parking.FOREVER / 2;
                case BLOCK -> blocks = true;
                case WORK, WORK_AND_RETIRE -> work(step == Step.WORK_AND_RETIRE);
                case SUBMIT -> {
                    submitted.incrementAndGet();
                    states.signal();
                }
                case AWAIT -> ran.acquireUninterruptibly();
                case END -> {
                    ended = true;
                    states.wakeAll();
                }
                case AUDIT ->
                    require(
                            !states.isAnyIdle() && !states.isThrottled() && states.activeCount() == 0,
                            "nobody stays counted");
            }
        }

        private boolean hasWork() {
            return taken.get() < submitted.get();
        }

        private void work(boolean retires) {
            WorkerStates.Status status = new WorkerStates.Status(numbers.getAndIncrement());
            var unused = states.begin(status);
            int parks = 0;
            while (!ended) {
                int task = taken.get();
                if (task < submitted.get()) {
                    if (taken.compareAndSet(task, task + 1)) {
                        states.foundTask(status);
                        run(task);
                        if (retires && status.wantsLead) {
                            break;
                        }
                    }
                } else {
                    if (!states.spin(status)) {
                        long timeout = parks++ < STANDBYS ? standbyNanos : Parking.FOREVER;
                        states.park(status, Parking.FOREVER, timeout, () -> ended || hasWork());
                    }
                    status.wantsLead = true;
                }
            }
            states.retire(status);
            states.signal();
        }

        private void run(int task) {
            if (blocks && task == 1) {
                third.acquireUninterruptibly();
            } else if (task == 2) {
                third.release();
            }
            ran.release();
        }
    }
}
