package io.relaxedpools.bench.run;

import static io.relaxedpools.bench.load.Workload.PREDICTED_QUEUE;
import static io.relaxedpools.bench.load.Workload.PREDICTED_TASKS;
import static io.relaxedpools.bench.load.Workload.SIMULATED_ANY_IDS;
import static io.relaxedpools.bench.load.Workload.SIMULATED_BLOCK;
import static io.relaxedpools.bench.load.Workload.SIMULATED_CAS;
import static io.relaxedpools.bench.load.Workload.SIMULATED_CHANGING_LOAD;
import static io.relaxedpools.bench.load.Workload.SIMULATED_COUNTERS;
import static io.relaxedpools.bench.load.Workload.SIMULATED_PUT_TAKE;
import static io.relaxedpools.bench.load.Workload.SIMULATED_QUEUE;
import static io.relaxedpools.bench.load.Workload.SIMULATED_TASKS;
import static io.relaxedpools.bench.load.harness.Metric.RATE;
import static io.relaxedpools.bench.load.harness.Metric.SIMULATED_RATE;

import io.relaxedpools.bench.load.Workload;
import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.simulated.SimulatedAtomics;
import io.relaxedpools.bench.report.Target;
import java.util.List;

/** The group on simulated cores: first the checks of the model, and then the targets that rest on it. */
final class ManyCoresSuite {
    private static final String SALSA = "salsa";
    private static final String PLAIN_MS_QUEUE = "ms-queue:policy=none";
    private static final String ADAPTIVE_K = "k-fifo:k=auto";
    /** 64 cores against 4. */
    private static final int LINEAR = 16;

    /** One thread sets the rate in these shapes, so more of the others can at best leave it alone. */
    private static final double NO_COLLAPSE = 0.95;

    private final Group group = new Group("many-cores");

    private ManyCoresSuite() {}

    /** @param quick whether to leave out two sockets and the surveys */
    static Group group(boolean quick) {
        ManyCoresSuite suite = new ManyCoresSuite();
        suite.counters();
        suite.predictions();
        suite.trends();
        for (String sockets : quick ? List.of("@1", "@4") : List.of("@1", "@2", "@4")) {
            suite.scaling(sockets);
        }
        suite.adaptiveK();
        if (!quick) {
            suite.surveys();
        }
        return suite.group;
    }

    private void counters() {
        atLeast(SIMULATED_COUNTERS, SIMULATED_RATE, SimulatedAtomics.PRIVATE, "64@1", 0.95 * LINEAR, "4@1");
        atMost(SIMULATED_COUNTERS, SIMULATED_RATE, SimulatedAtomics.SHARED, "64@1", 1.1, "4@1");
        atMost(SIMULATED_COUNTERS, SIMULATED_RATE, SimulatedAtomics.ONE_LINE, "64@1", 1.1, "4@1");
    }

    /** These simulations use the time that a line takes on this host, whatever the sockets. */
    private void predictions() {
        for (String queue : List.of(
                SALSA, "k-fifo", "ms-queue", "cafe", Contenders.LINKED_BLOCKING, Contenders.CONCURRENT_LINKED)) {
            predicts(PREDICTED_QUEUE, queue);
        }
        for (String executor : List.of(SALSA, Contenders.THREAD_POOL, Contenders.FORK_JOIN)) {
            predicts(PREDICTED_TASKS, executor);
        }
    }

    private void predicts(Workload workload, String contender) {
        atLeast(workload, RATE, contender, "1x1@2", 0.5, "1x1");
        atMost(workload, RATE, contender, "1x1@2", 2, "1x1");
    }

    /** The model has to show the trends that the papers found. Their queues do not back off. */
    private void trends() {
        atMost(SIMULATED_QUEUE, SIMULATED_RATE, PLAIN_MS_QUEUE, "16x16@1", 1.1, "2x2@1");
        rises("k-fifo:policy=none:k=", 1, 16, 256);
        rises("cafe:policy=none:height=", 0, 6, 12);
        group.each(SIMULATED_CAS, SIMULATED_RATE, List.of("32@1"), "exponential", 3, List.of("none"));
    }

    private void rises(String family, int... values) {
        for (int i = 1; i < values.length; i++) {
            List<String> before = List.of(family + values[i - 1]);
            group.each(SIMULATED_QUEUE, SIMULATED_RATE, List.of("16x16@1"), family + values[i], 1.2, before);
        }
    }

    private void scaling(String sockets) {
        for (Workload unbounded : List.of(SIMULATED_QUEUE, SIMULATED_TASKS)) {
            atLeast(unbounded, SIMULATED_RATE, SALSA, "32x32" + sockets, 0.7 * LINEAR, "2x2" + sockets);
            atLeast(unbounded, SIMULATED_RATE, SALSA, "1x31" + sockets, NO_COLLAPSE, "1x3" + sockets);
            atLeast(unbounded, SIMULATED_RATE, SALSA, "31x1" + sockets, NO_COLLAPSE, "3x1" + sockets);
        }
        for (Workload bounded : List.of(SIMULATED_PUT_TAKE, SIMULATED_BLOCK)) {
            atLeast(bounded, SIMULATED_RATE, SALSA, "32x32" + sockets, 0.5 * LINEAR, "2x2" + sockets);
        }
        List<String> half = List.of("16x16" + sockets);
        group.survey(SIMULATED_QUEUE, half, List.of(SALSA, PLAIN_MS_QUEUE))
                .survey(SIMULATED_TASKS, half, List.of(SALSA, Contenders.FORK_JOIN));
    }

    private void adaptiveK() {
        List<String> shape = List.of("32x32@2");
        List<String> fixed = List.of("k-fifo:k=1", "k-fifo:k=16", "k-fifo:k=64", "k-fifo:k=256", "k-fifo:k=1024");
        group.each(SIMULATED_CHANGING_LOAD, SIMULATED_RATE, shape, ADAPTIVE_K, 0.9, fixed)
                .each(SIMULATED_CHANGING_LOAD, Metric.K_ALONE, shape, ADAPTIVE_K, 1, List.of());
    }

    private void surveys() {
        List<String> all = List.of("32x32@2");
        group.survey(SIMULATED_ANY_IDS, all, List.of(SALSA, "salsa:lanes=32", "salsa:lanes=128", "salsa:lanes=256"))
                .survey(Workload.SIMULATED_PINNED, List.of("16x16@4"), List.of(SALSA))
                .survey(Workload.SIMULATED_CALLER_RUNS, List.of("2x2@2", "32x32@2"), List.of(SALSA))
                .survey(SIMULATED_QUEUE, all, List.of("k-fifo", "cafe", "ms-queue", Contenders.CONCURRENT_LINKED))
                .survey(SIMULATED_TASKS, all, List.of("work-stealing", Contenders.THREAD_POOL))
                .survey(
                        SIMULATED_TASKS,
                        List.of("1x1@2", "2x2@2", "1x31@2", "32x32@2"),
                        List.of("salsa:fence=membarrier"));
    }

    private void atLeast(Workload workload, Metric metric, String subject, String shape, double factor, String base) {
        group.against(
                new Target(workload, metric, subject, List.of(subject), List.of(shape), true, factor, base, true));
    }

    private void atMost(Workload workload, Metric metric, String subject, String shape, double factor, String base) {
        group.against(
                new Target(workload, metric, subject, List.of(subject), List.of(shape), true, factor, base, false));
    }
}
