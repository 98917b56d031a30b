package io.relaxedpools.bench.run;

import static io.relaxedpools.bench.load.sizing.SizedExecutor.AUTO;
import static io.relaxedpools.bench.load.sizing.SizedExecutor.CEILING;

import io.relaxedpools.bench.load.Workload;
import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.sizing.SizedExecutor;
import io.relaxedpools.bench.report.Target;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The groups on a pool that sizes itself, and on virtual threads.
 *
 * @param quick whether a sweep keeps only its first size, which is the one expected to be best, and no other peer runs
 */
record SizingSuite(int cpus, boolean virtualThreads, boolean quick) {
    private static final List<String> ONE = List.of("1");
    private static final double MOST_SWING = 1.5;
    private static final double MOST_DRIFT = 1.25;

    List<Group> groups() {
        return virtualThreads ? List.of(sizing(), overload(), virtual()) : List.of(sizing(), overload());
    }

    private Group sizing() {
        Group group = new Group("sizing");
        for (Workload waiting : List.of(Workload.SIZING_SLEEP, Workload.SIZING_SOCKET)) {
            rate(group, waiting, Metric.SUCCESSES, 0.9, sweep(CEILING, 64, 128));
        }
        for (Workload computing : List.of(Workload.SIZING_CPU, Workload.SIZING_BUSY_CPU)) {
            // Beside busy threads, more workers always win a larger share of the CPUs.
            List<String> few = sweep(2 * cpus, cpus);
            List<String> all = sweep(2 * cpus, cpus, 16 * cpus, CEILING);
            rate(group, computing, Metric.SUCCESSES, 0.95, computing == Workload.SIZING_CPU ? all : few);
            group.survey(computing, ONE, all);
            atMost(group, computing, Metric.WORKERS, 2 * cpus);
        }
        rate(group, Workload.SIZING_HIKARI, Metric.SUCCESSES, 0.9, sweep(16, 10, 25, CEILING));
        atMost(group, Workload.SIZING_HIKARI, Metric.WORKERS, 25);
        for (Workload knee : List.of(Workload.SIZING_SLOWING, Workload.SIZING_FAILING)) {
            rate(group, knee, Metric.SUCCESSES, 0.8, aroundKnee());
            atLeast(group, knee, Metric.WORKERS, 24);
            atMost(group, knee, Metric.WORKERS, 48);
        }
        atLeast(group, Workload.SIZING_TWO_KNEES, Metric.OF_SMALL_KNEE, 80);
        atLeast(group, Workload.SIZING_TWO_KNEES, Metric.OF_LARGE_KNEE, 80);
        group.repeat(Workload.SIZING_TWO_KNEES, ONE, List.of(AUTO)).survey(Workload.SIZING_TWO_KNEES, ONE, others());
        // The top rate needs 16 callers, then 160, then 16.
        for (Metric phase : List.of(Metric.SUCCESSES, Metric.SUCCESSES_SLOW, Metric.SUCCESSES_AFTER)) {
            rate(group, Workload.SIZING_LATENCY, phase, 0.85, sweep(CEILING, 16, 32, 160));
        }
        atLeast(group, Workload.SIZING_LATENCY, Metric.WORKERS_SLOW, 128);
        atMost(group, Workload.SIZING_LATENCY, Metric.WORKERS_AFTER, 32);
        rate(group, Workload.SIZING_MIX, Metric.SUCCESSES, 0.85, sweep(CEILING, 128));
        atMost(group, Workload.SIZING_MIX, Metric.SWING, MOST_SWING);
        for (Workload batch : List.of(Workload.SIZING_CHILDREN, Workload.SIZING_LONG)) {
            atLeast(group, batch, Metric.FINISHED, 100);
            atLeast(group, batch, Metric.WORKERS_EARLY, Math.max(8, cpus) + 1);
            group.survey(batch, ONE, others());
        }
        group.repeat(Workload.SIZING_CHILDREN, ONE, List.of(AUTO));
        List<String> submitters = List.of(Integer.toString(4 * Math.max(1, cpus / 2)));
        return group.each(Workload.SIZING_TINY, Metric.RATE, submitters, AUTO, 0.97, sweep(Math.max(8, cpus), cpus));
    }

    private Group overload() {
        Group group = new Group("sizing-overload");
        Workload workload = Workload.SIZING_OVERLOAD;
        group.surveyed(new Target(workload, Metric.SUCCESSES, AUTO, aroundKnee(), ONE, true, 0.85));
        atMost(group, workload, Metric.SWING, MOST_SWING);
        atMost(group, workload, Metric.DRIFT, MOST_DRIFT);
        return group.survey(workload, ONE, others());
    }

    private Group virtual() {
        List<String> boot = List.of(Contenders.BOOT_VIRTUAL);
        String ours = Contenders.SALSA_VIRTUAL;
        Group group = new Group("virtual")
                .each(Workload.VIRTUAL_SLEEP_1_S, Metric.SLOW_RATE, ONE, ours, 0.95, boot)
                .each(Workload.VIRTUAL_SLEEP_100_MS, Metric.SLOW_RATE, ONE, ours, 0.95, boot);
        return quick ? group : group.each(Workload.VIRTUAL_TINY, Metric.SLOW_RATE, ONE, ours, 0.8, boot);
    }

    /** Only the controller's forks are repeated: it is what varies. */
    private void rate(Group group, Workload workload, Metric metric, double bound, List<String> sizes) {
        group.repeat(workload, ONE, List.of(AUTO))
                .surveyed(new Target(workload, metric, AUTO, sizes, ONE, true, bound))
                .survey(workload, ONE, others());
    }

    private static void atLeast(Group group, Workload workload, Metric metric, double bound) {
        group.surveyed(new Target(workload, metric, AUTO, List.of(), ONE, true, bound, null, true));
    }

    private static void atMost(Group group, Workload workload, Metric metric, double bound) {
        group.surveyed(new Target(workload, metric, AUTO, List.of(), ONE, true, bound, null, false));
    }

    private List<String> aroundKnee() {
        return sweep(32, 24, 48, CEILING);
    }

    private List<String> sweep(int... sizes) {
        return Arrays.stream(sizes)
                .limit(quick ? 1 : sizes.length)
                .distinct()
                .sorted()
                .mapToObj(size -> SizedExecutor.FIXED + size)
                .toList();
    }

    private List<String> others() {
        if (quick) {
            return List.of();
        }
        List<String> others = new ArrayList<>(
                List.of(Contenders.BOOT, SizedExecutor.GROWTH, SizedExecutor.GRADIENT, SizedExecutor.VEGAS));
        if (virtualThreads) {
            others.add(Contenders.VIRTUAL);
        }
        return others;
    }
}
