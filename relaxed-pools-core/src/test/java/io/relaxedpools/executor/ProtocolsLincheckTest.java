package io.relaxedpools.executor;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import io.relaxedpools.Scripts;
import io.relaxedpools.executor.Stage.Step;
import java.util.Arrays;
import java.util.List;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.LincheckAssertionError;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Model checks of what lies above the stores: waiting, capacity, workers and shutdown, on the simplest store.
 *
 * <p>Lincheck lets a park return spuriously and stops the clock. Neither hides a lost wake-up here: a waiter parks
 * again until its waker has settled it, so Lincheck reports a hang. It cannot see a waker that settles a waiter and
 * then fails to unpark it, or anything driven by the timer; the tests on real threads do.
 */
@Tag("slow")
class ProtocolsLincheckTest {
    /** Only after the tasks have run, since a shutdown wakes everybody. */
    private static final String END = " SHUTDOWN AWAIT_TERMINATION";

    private static final String BOTH_RUN = " AWAIT_A_RUN AWAIT_A_RUN" + END;
    private static final String TWO_IN_TURN = "SUBMIT AWAIT_A_RUN SUBMIT AWAIT_A_RUN" + END + " | WORK";
    private static final String TWO_TOGETHER =
            "SUBMIT_BLOCKING_TASK SUBMIT_UNBLOCKING_TASK AWAIT_A_RUN" + END + " | WORK | WORK";

    /** Steps before, steps of each thread, and steps after. */
    enum Protocol {
        AN_ITEM_WAKES_A_CONSUMER("POOL", "PUT | TAKE", ""),
        A_BURST_WAKES_EVERY_CONSUMER("POOL", "TAKE | TAKE | PUT PUT", ""),
        ROOM_WAKES_A_PRODUCER("POOL_OF_ONE PUT", "PUT | TAKE TAKE", ""),
        CAPACITY_IS_EXACT("POOL_OF_ONE", "OFFER POLL | OFFER OFFER", "OFFER HOLDS_EXACTLY_ONE"),
        A_TASK_WAKES_A_WORKER("ONE_WORKER", TWO_IN_TURN, ""),
        A_RETIRING_WORKER_IS_REPLACED("ONE_RETIRING_WORKER", TWO_IN_TURN, ""),
        A_BLOCKED_WORKER_IS_JOINED_BY_ANOTHER("TWO_WORKERS", TWO_TOGETHER, ""),
        A_HAND_OFF_GROWS_TO_THE_MAXIMUM("HAND_OFF_TO_ONE_OR_TWO", TWO_TOGETHER, ""),
        A_BLOCKED_SUBMITTER_MEETS_A_WORKER("HAND_OFF_THAT_BLOCKS", TWO_IN_TURN, ""),
        SHRINKING_STRANDS_NOTHING(
                "TWO_WORKERS SUBMIT", "SUBMIT SHRINK AWAIT_A_RUN AWAIT_A_RUN" + END + " | WORK | WORK", ""),
        RESUMING_STRANDS_NOTHING("ONE_WORKER PAUSE", "SUBMIT AWAIT_A_RUN" + END + " | WORK | RESUME", ""),
        A_PAUSE_HOLDS_A_LATER_TASK(
                "ONE_WORKER SUBMIT",
                "AWAIT_A_RUN PAUSE SUBMIT_TASK_THAT_MUST_NOT_SEE_A_PAUSE RESUME AWAIT_A_RUN" + END + " | WORK",
                ""),
        A_CANCELLATION_MAKES_ROOM(
                "ONE_PLACE_THAT_BLOCKS PAUSE SUBMIT_FUTURE", "SUBMIT RESUME AWAIT_A_RUN" + END + " | CANCEL WORK", ""),
        A_KEY_IS_HANDED_OVER_IN_ORDER("TWO_WORKERS", "KEYED_FIRST KEYED_SECOND" + BOTH_RUN + " | WORK | WORK", ""),
        TWO_SUBMITTERS_MEET_ON_A_KEY("TWO_WORKERS", "KEYED_ANY" + BOTH_RUN + " | KEYED_ANY WORK | WORK", ""),
        A_PAUSE_PASSES_A_KEY_TO_ANOTHER_WORKER(
                "TWO_WORKERS KEYED_FIRST KEYED_SECOND", "PAUSE RESUME" + BOTH_RUN + " | WORK | WORK", ""),
        A_BLOCKED_SUBMITTER_MEETS_ITS_KEY(
                "HAND_OFF_THAT_BLOCKS", "KEYED_FIRST KEYED_SECOND" + BOTH_RUN + " | WORK", ""),
        A_CALLER_KEEPS_A_KEYS_ORDER("ONE_PLACE_OR_THE_CALLER", "KEYED_FIRST KEYED_SECOND" + BOTH_RUN + " | WORK", ""),
        A_CANCELLER_PASSES_ITS_KEY_ON(
                "ONE_WORKER KEYED_FUTURE", "KEYED_FIRST AWAIT_A_RUN" + END + " | WORK | CANCEL", ""),
        A_GROUPS_LIMIT_HOLDS_ON_TWO_WORKERS("TWO_WORKERS LIMITED", "LIMITED" + BOTH_RUN + " | WORK | WORK", ""),
        A_GROUPS_LIMIT_HOLDS_FOR_A_CALLER("ONE_PLACE_OR_THE_CALLER LIMITED", "LIMITED" + BOTH_RUN + " | WORK", ""),
        A_CANCELLER_PASSES_ITS_KEY_TO_A_GROUP(
                "ONE_WORKER LIMITED_FUTURE", "KEYED_FIRST AWAIT_A_RUN" + END + " | WORK | CANCEL", ""),
        A_GROUP_AGAINST_SHUTDOWN_NOW(
                "ONE_WORKER TRY_LIMITED", "TRY_LIMITED | SHUTDOWN_NOW AWAIT_TERMINATION | WORK", "TWO_OUTCOMES"),
        KEYS_AGAINST_SHUTDOWN("ONE_WORKER", "TRY_KEYED | TRY_KEYED WORK | SHUTDOWN AWAIT_TERMINATION", "TWO_OUTCOMES"),
        KEYS_AGAINST_SHUTDOWN_NOW(
                "ONE_WORKER", "TRY_KEYED TRY_KEYED | SHUTDOWN_NOW AWAIT_TERMINATION | WORK", "TWO_OUTCOMES"),
        SUBMIT_AGAINST_SHUTDOWN("ONE_WORKER", "TRY_SUBMIT | SHUTDOWN AWAIT_TERMINATION | WORK", "ONE_OUTCOME"),
        SUBMIT_AGAINST_SHUTDOWN_NOW("ONE_WORKER", "TRY_SUBMIT | SHUTDOWN_NOW AWAIT_TERMINATION | WORK", "ONE_OUTCOME");

        private final String before;
        private final String threads;
        private final String after;

        Protocol(String before, String threads, String after) {
            this.before = before;
            this.threads = threads;
            this.after = after;
        }

        ExecutionScenario scenario() {
            return ProtocolsLincheckTest.scenario(before, threads, after);
        }
    }

    @Test
    void everyProtocolHolds() {
        check(40, Arrays.stream(Protocol.values()).map(Protocol::scenario).toList());
    }

    @ParameterizedTest
    @EnumSource
    @Tag("thorough")
    void holdsInManyMoreInterleavings(Protocol protocol) {
        check(Integer.getInteger("interleavings", 500), List.of(protocol.scenario()));
    }

    @Test
    void aSkippedWakeUpIsReportedAsAHang() {
        assertThatThrownBy(() -> check(100, List.of(scenario("", "DEMAND_WITHOUT_SIGNAL | AWAIT_DEMAND", ""))))
                .isInstanceOf(LincheckAssertionError.class)
                .hasMessageContaining("hung");
    }

    private static void check(int interleavings, List<ExecutionScenario> scenarios) {
        ModelCheckingOptions options = Scripts.options(Stage.NothingThrows.class, interleavings)
                // These wait for the stopped clock, start threads, or look like endless recursion.
                .addGuarantee(forClasses(
                                "io.relaxedpools.internal.worker.StartedThreads",
                                "io.relaxedpools.internal.timer.Timer",
                                "io.relaxedpools.internal.wait.StackGuard",
                                "io.relaxedpools.internal.wait.SpinPolicy")
                        .allMethods()
                        .ignore())
                .addGuarantee(forClasses(Stage.Understudy.class.getName(), Thread.class.getName())
                        .methods("start", "interrupt")
                        .ignore());
        scenarios.forEach(options::addCustomScenario);
        options.check(Stage.class);
    }

    private static ExecutionScenario scenario(String before, String threads, String after) {
        return new Scripts<>(Stage.class, Step.class).scenario(before, threads, after);
    }
}
