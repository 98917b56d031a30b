package io.relaxedpools.internal.sizing;

import static io.relaxedpools.internal.sizing.Simulation.CEILING;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.internal.sizing.Simulation.Result;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Each seed draws other latencies, knees, spreads and machines. The best rate follows from the model. */
@ParameterizedClass
@MethodSource("seeds")
@Tag("slow")
class SizeControllerTest {
    private final SplittableRandom random;
    private final double latency;
    private final int knee;
    private final DoubleSupplier spread;

    SizeControllerTest(int seed) {
        random = new SplittableRandom(seed);
        latency = random.nextDouble(0.004, 0.025);
        knee = random.nextInt(6, 80);
        spread = Downstream.spread(random);
    }

    static IntStream seeds() {
        return IntStream.range(0, 30);
    }

    private static Simulation after(double seconds, Downstream downstream) {
        Simulation simulation = new Simulation(downstream, 2);
        simulation.run(seconds);
        return simulation;
    }

    @Test
    void tasksThatOnlyWaitReachTheCeiling() {
        Result result = after(3, Downstream.unlimited(latency, spread)).run(3);
        assertThat(result.rate()).isGreaterThan(0.9 * CEILING / latency);
        assertThat(result.workers(1)).isEqualTo(CEILING);
    }

    @Test
    void tasksThatComputeGetAtMostTwoWorkersACpuAlsoBesideBusyThreads() {
        int cpus = 1 << random.nextInt(5);
        int busy = cpus * random.nextInt(3);
        double work = random.nextDouble(0.001, 0.005);
        Simulation simulation = new Simulation(Downstream.cpus(cpus, busy, work, spread), cpus);
        simulation.run(3);
        Result result = simulation.run(10);
        assertThat(result.rate()).isGreaterThan(0.95 * cpus / work * 2 * cpus / (2 * cpus + busy));
        assertThat(result.workers(1)).isLessThanOrEqualTo(2 * cpus);
    }

    @Test
    void aConnectionPoolGetsAboutAWorkerAConnection() {
        Result result = after(3, Downstream.connections(knee, latency, spread)).run(3);
        assertThat(result.rate()).isGreaterThan(0.9 * knee / latency);
        assertThat(result.workers(1)).isLessThanOrEqualTo(5 * knee / 2);
    }

    @Test
    void soDoesOneWhoseQueriesVaryWidely() {
        Result result = after(3, Downstream.connections(knee, latency, random::nextExponential))
                .run(30);
        assertThat(result.rate()).isGreaterThan(0.9 * knee / latency);
        assertThat(result.workers(0.5)).isLessThanOrEqualTo(5 * knee / 2);
    }

    @Test
    void aServiceThatSlowsDownIsHeldAtItsKneeThroughFiveMinutes() {
        Simulation simulation = after(3, Downstream.slowingDown(knee, random.nextDouble(1.2, 2.5), latency, spread));
        for (double seconds : new double[] {3, 57, 60, 60, 60, 60}) {
            Result result = simulation.run(seconds);
            assertThat(result.rate()).isGreaterThan(0.85 * knee / latency);
            assertThat(result.workers(0.1)).isGreaterThanOrEqualTo(2 * knee / 3);
            assertThat(result.workers(0.9)).isLessThanOrEqualTo(3 * knee / 2);
        }
    }

    @Test
    void fastFailuresAreNoGainAndAreSeldomProvoked() {
        Simulation simulation = after(3, Downstream.failingFast(knee, latency, spread));
        assertThat(simulation.run(3).rate()).isGreaterThan(0.8 * knee / latency);
        Result result = simulation.run(120);
        assertThat(result.workers(0.95)).isBetween(4 * knee / 5, knee);
        assertThat(result.failureShare()).isLessThan(0.01);
    }

    @Test
    void failuresThatDoNotDependOnTheSizeDoNotHoldItBack() {
        double share = random.nextDouble(0.05, 0.5);
        Downstream flaky = (now, callers) ->
                new Downstream.Call(latency * spread.getAsDouble(), random.nextDouble() > share, false);
        assertThat(after(10, flaky).run(10).rate()).isGreaterThan(0.9 * (1 - share) * CEILING / latency);
    }

    @Test
    void itRecoversFromAnOutageInWhichEveryTaskFailed() {
        Downstream pool = Downstream.connections(knee, latency, spread);
        Simulation simulation = after(
                35,
                (now, callers) ->
                        now > 10 && now < 30 ? new Downstream.Call(0.001, false, false) : pool.begin(now, callers));
        assertThat(simulation.run(5).rate()).isGreaterThan(0.85 * knee / latency);
    }

    @Test
    void itFollowsATenfoldLatencyBothWays() {
        double usual = latency / 2;
        int needed = random.nextInt(6, 22);
        Simulation simulation = after(
                15, Downstream.rateLimited(needed / usual, now -> now > 10 && now < 25 ? 10 * usual : usual, spread));
        Result slow = simulation.run(10);
        simulation.run(5);
        Result quick = simulation.run(10);
        assertThat(slow.rate()).isGreaterThan(0.85 * needed / usual);
        assertThat(quick.rate()).isGreaterThan(0.85 * needed / usual);
        assertThat(slow.workers(0.5)).isGreaterThan(8 * needed);
        assertThat(quick.workers(0.5)).isLessThan(2 * needed);
    }

    @Test
    void aShiftingMixOfQuickAndSlowTasksStaysNearTheCeiling() {
        double few = random.nextDouble(0.02, 0.2);
        Simulation simulation = after(5, Downstream.mix(0.001, 1, now -> now < 65 ? few : 3 * few, random));
        for (double share : new double[] {few, 3 * few}) {
            Result result = simulation.run(60);
            assertThat(result.rate()).isGreaterThan(0.85 * CEILING / (share + 0.001 * (1 - share)));
            assertThat(result.workers(0.1)).isGreaterThan(CEILING / 2);
        }
    }

    @Test
    void soDoesOneThatFlipsEveryTwoSeconds() {
        Result result = after(3, Downstream.mix(0.001, 1, now -> now % 4 < 2 ? 0.02 : 0.2, random))
                .run(8);
        assertThat(result.workers(0.5)).isEqualTo(CEILING);
    }

    @Test
    void fromAColdStartItGrowsWithoutCompletionsButSlowlyIfTheTasksCompute() {
        assertThat(after(10, Downstream.unlimited(30, spread)).controller.target())
                .isEqualTo(CEILING);
        assertThat(after(5, Downstream.cpus(2, 0, 30, spread)).controller.target())
                .isBetween(9, 13);
    }

    @Test
    void slowTasksThatEndInStepAreNoStall() {
        Simulation simulation = after(600, Downstream.connections(knee, 40 * latency, () -> 1));
        Result result = simulation.run(300);
        assertThat(result.rate()).isGreaterThan(0.85 * knee / (40 * latency));
        assertThat(result.workers(0.5)).isLessThanOrEqualTo(5 * knee / 2);
    }

    @Test
    void neitherAreSlowTasksThatEndAtRandom() {
        Simulation simulation = after(1200, Downstream.connections(10, 40 * latency, random::nextExponential));
        assertThat(simulation.run(600).workers(0.5)).isBetween(8, 25);
    }

    @Test
    void longTasksThatComputeDoNotRaiseItForGood() {
        Simulation simulation = after(300, Downstream.cpus(2, 0, random.nextDouble(1, 5), spread));
        assertThat(simulation.run(300).workers(0.9)).isLessThanOrEqualTo(4);
    }

    @Test
    void aShortOutageIsNotTakenForALimit() {
        double end = 10 + random.nextDouble(0.2, 2);
        Downstream usual = Downstream.unlimited(latency, spread);
        Simulation simulation = after(
                20,
                (now, callers) ->
                        now > 10 && now < end ? new Downstream.Call(0.001, false, false) : usual.begin(now, callers));
        assertThat(simulation.run(5).rate()).isGreaterThan(0.9 * CEILING / latency);
    }

    @Test
    void burstsThatEndInMidTrialDoNotRatchetItUp() {
        Simulation simulation = new Simulation(Downstream.connections(10, 0.02, spread), 2);
        for (int burst = 0; burst < 50; burst++) {
            simulation.run(0.3);
            simulation.drain();
        }
        assertThat(simulation.controller.target()).isLessThanOrEqualTo(25);
    }

    @Test
    void aTrialThatClearsTheBacklogStays() {
        Simulation simulation = new Simulation(Downstream.unlimited(latency, spread), 2);
        while (simulation.controller.target() == 8) {
            simulation.run(0.005);
        }
        assertThat(simulation.controller.reason()).startsWith("Trying 16 against 8 (");
        simulation.drain();
        assertThat(simulation.controller.target()).isEqualTo(16);
    }
}
