package io.relaxedpools.bench.load.harness;

/** The rounds of one fork. Warm-up rounds are many and short, because the compiler catches up between them. */
public record Timing(int warmUps, int warmUpMillis, int rounds, int roundMillis) {
    public static int half(int millis) {
        return Math.max(1, millis / 2);
    }

    double seconds() {
        return (warmUps * warmUpMillis + rounds * roundMillis) / 1e3;
    }
}
