package io.relaxedpools.internal.sizing;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.internal.sizing.Scenario.Event;
import io.relaxedpools.internal.sizing.Scenario.Kind;
import io.relaxedpools.internal.sizing.Scenario.Limit;
import io.relaxedpools.internal.sizing.Scenario.Load;
import io.relaxedpools.internal.sizing.Scenario.Service;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Incidents in which a controller can do harm, in simulated time. */
@ParameterizedClass
@MethodSource("seeds")
@Tag("slow")
class IncidentsTest {
    private final int seed;

    IncidentsTest(int seed) {
        this.seed = seed;
    }

    static IntStream seeds() {
        return IntStream.range(0, 30);
    }

    private static Service service(double latency, double spread, Limit limit, int scale) {
        return new Service(latency, spread, limit, scale, 2, 0, 0.001);
    }

    private Scenario scenario(double seconds, Service service, Load load, Event event) {
        return new Scenario(seed, seconds, service, load, event);
    }

    private static long successes(Play play, double from, double until) {
        long before = play.until(from).succeeded;
        return play.until(until).succeeded - before;
    }

    @Test
    void nearlyAllTimedCallsSucceed() {
        Scenario timed =
                scenario(10, service(0.3, 0.67, Limit.NONE, 1), Load.of(200, 1).withTimeout(1), Event.NONE);
        Play auto = Play.auto(timed);
        Play eighty = Play.fixed(timed, 80);
        assertThat((double) auto.successes()).isGreaterThan(0.85 * eighty.successes());
        assertThat((double) successes(auto, 10, 120)).isGreaterThan(0.98 * successes(eighty, 10, 120));
    }

    @Test
    void aHangDrawsNoCrowd() {
        Play play = Play.auto(
                scenario(70, service(0.02, 0.3, Limit.KNEE, 10), Load.of(600, 1), new Event(Kind.HANG, 10, 70, 1)));
        play.until(9.9).mostRunning = 0;
        int before = play.until(10.05).mostRunning;
        assertThat(play.until(70).mostRunning).isLessThanOrEqualTo(before + 3);
    }

    @Test
    void itIsBackWithinFiveSecondsOfAHangOrAnOutage() {
        for (Kind kind : new Kind[] {Kind.HANG, Kind.OUTAGE}) {
            for (double timeout : new double[] {0, 1}) {
                Play play = Play.auto(scenario(
                        30,
                        service(0.05, 0.3, Limit.REFUSES, 32),
                        Load.of(2_000, 1).withTimeout(timeout),
                        new Event(kind, 10, 16, 1)));
                assertThat((double) successes(play, 21, 26))
                        .as("%s, timeout %s", kind, timeout)
                        .isGreaterThan(0.85 * 5 * 32 / 0.05);
            }
        }
    }

    @Test
    void aSizeThatMakesBurstsFailIsGivenUp() {
        Play play = Play.auto(scenario(300, service(0.05, 0.3, Limit.REFUSES, 32), Load.of(100, 1_000), Event.NONE));
        assertThat(successes(play, 10, 310)).isGreaterThan(29_000);
        assertThat(play.size()).isBetween(16, 33);
    }

    @Test
    void soIsOneThatLetsNoCallWait() {
        Play play = Play.auto(scenario(
                200, service(0.1, 0.3, Limit.REFUSES, 64), Load.of(60, 60), new Event(Kind.SCALE_SHIFT, 60, 60, 0.5)));
        assertThat(play.until(60).size()).isGreaterThanOrEqualTo(32);
        assertThat(successes(play, 80, 200)).isGreaterThan(120 * 57);
    }

    @Test
    void keysWithABacklogGetWhatCallsWithoutThemDo() {
        Service slowing = service(0.02, 0.3, Limit.KNEE, 16);
        Play keyed = Play.auto(scenario(30, slowing, Load.of(2_000, 1).withKeys(30), Event.NONE));
        assertThat((double) successes(keyed, 5, 30)).isGreaterThan(0.85 * 25 * 16 / 0.02);
    }

    @Test
    void longCallsThatComputeDoNotStarveTheRest() {
        Load beside = new Load(1_000, 1, Integer.MAX_VALUE, 0, 0, 5, true, 0);
        Scenario scenario = scenario(10, service(0.01, 0.3, Limit.NONE, 1), beside, Event.NONE);
        assertThat(Play.auto(scenario).successes())
                .isGreaterThan(2 * Play.fixed(scenario, 8).successes());
    }

    @Test
    void longCallsFromAColdStartFindALimit() {
        Play play = Play.auto(scenario(120, service(3, 1.33, Limit.REFUSES, 20), Load.of(1_000, 100_000), Event.NONE));
        assertThat((double) successes(play, 0, 48)).isGreaterThan(48 * 10 / 3.0);
        assertThat(play.failed).isLessThan(1_500);
        assertThat((double) successes(play, 60, 120)).isGreaterThan(0.75 * 60 * 20 / 3);
    }

    @Test
    void itLearnsAcrossShortBursts() {
        Play play = Play.auto(scenario(40, service(0.1, 0.3, Limit.NONE, 1), Load.of(10, 20), Event.NONE));
        assertThat(play.until(40).size()).isGreaterThanOrEqualTo(16);
        play = Play.auto(scenario(20, service(0.02, 0.3, Limit.NONE, 1), Load.of(50, 100), Event.NONE));
        assertThat(play.until(20).size()).isGreaterThanOrEqualTo(32);
    }
}
