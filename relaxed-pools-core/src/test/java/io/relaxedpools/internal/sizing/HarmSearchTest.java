package io.relaxedpools.internal.sizing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Compares the controller with fixed sizes in scenarios that nobody chose. {@code -Dfrom=SEED} draws others. */
@Tag("slow")
class HarmSearchTest {
    private static final int SCENARIOS = 1_000;
    private static final int[] OTHER_SIZES = {1, 2, 4, 6, 12, 16, 24, 32, 48, 64, 96, 128, 256};

    private record Score(Scenario scenario, long auto, long eight, long best) {
        static Score of(Scenario scenario) {
            long eight = Play.fixed(scenario, 8).successes();
            int knee = scenario.service().scale() + scenario.load().held();
            long best = IntStream.concat(IntStream.of(knee), IntStream.of(OTHER_SIZES))
                    .mapToLong(size -> Play.fixed(scenario, size).successes())
                    .reduce(eight, Math::max);
            return new Score(scenario, Play.auto(scenario).successes(), eight, best);
        }

        double ofEight() {
            return (auto + 1.0) / (eight + 1);
        }

        double ofBest() {
            return (auto + 1.0) / (best + 1);
        }
    }

    @Test
    void itSeldomFallsBehindEightWorkersAndAsARuleNearsTheBestSize() {
        long from = Long.getLong("from", 0);
        List<Score> scores = LongStream.range(from, from + SCENARIOS)
                .parallel()
                .mapToObj(Scenario::draw)
                .map(Score::of)
                .toList();
        double[] ofEight = report("eight workers", scores, Score::ofEight);
        double[] ofBest = report("the best fixed size", scores, Score::ofBest);
        assertThat(ofEight[SCENARIOS / 50]).isGreaterThanOrEqualTo(0.9);
        assertThat(ofEight[0]).isGreaterThan(0.5);
        assertThat(ofBest[SCENARIOS / 2]).isGreaterThanOrEqualTo(0.85);
    }

    private static double[] report(String peer, List<Score> scores, ToDoubleFunction<Score> ratio) {
        List<Score> sorted =
                scores.stream().sorted(Comparator.comparingDouble(ratio)).toList();
        double[] ratios = sorted.stream().mapToDouble(ratio).toArray();
        print(
                "against %s: %d of %d below 0.9; worst %.2f, 1%% %.2f, 10%% %.2f, median %.2f",
                peer,
                scores.stream()
                        .filter(score -> ratio.applyAsDouble(score) < 0.9)
                        .count(),
                SCENARIOS,
                ratios[0],
                ratios[SCENARIOS / 100],
                ratios[SCENARIOS / 10],
                ratios[SCENARIOS / 2]);
        for (Score score : sorted.subList(0, 5)) {
            print("  %.2f in %s", ratio.applyAsDouble(score), score.scenario);
        }
        return ratios;
    }

    private static void print(String format, Object... values) {
        System.out.println("sizing: " + String.format(Locale.ROOT, format, values));
    }
}
