package io.relaxedpools.bench.report;

import java.util.List;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/** A value and its standard error, which is NaN where one sample cannot give it. */
public record Estimate(double value, double error) {

    /** Rounds of one JVM are not independent, so with several forks the error comes from the forks' means. */
    static Estimate meanOfForks(List<List<Double>> forks) {
        return forks.size() == 1
                ? mean(forks.get(0))
                : mean(forks.stream().map(rounds -> mean(rounds).value()).toList());
    }

    static Estimate maximum(List<List<Double>> forks) {
        return new Estimate(
                forks.stream().flatMap(List::stream).reduce(Double.NEGATIVE_INFINITY, Math::max), Double.NaN);
    }

    private static Estimate mean(List<Double> samples) {
        SummaryStatistics statistics = new SummaryStatistics();
        samples.forEach(statistics::addValue);
        return new Estimate(
                statistics.getMean(),
                samples.size() < 2 ? Double.NaN : statistics.getStandardDeviation() / Math.sqrt(samples.size()));
    }

    Estimate over(Estimate other) {
        double ratio = value / other.value;
        return new Estimate(ratio, Math.hypot(error, ratio * other.error) / other.value);
    }

    static Estimate geometricMean(List<Estimate> factors) {
        double logs = 0;
        double relativeVariance = 0;
        for (Estimate factor : factors) {
            logs += Math.log(factor.value);
            relativeVariance += Math.pow(factor.error / factor.value, 2);
        }
        double mean = Math.exp(logs / factors.size());
        return new Estimate(mean, mean * Math.sqrt(relativeVariance) / factors.size());
    }

    @Override
    public String toString() {
        return Double.isNaN(error) || value == 0
                ? Numbers.format(value, 3)
                : Numbers.format(value, 3) + " ± " + Numbers.format(error, 2);
    }
}
