package io.relaxedpools.bench.run;

import io.relaxedpools.bench.load.Workload;
import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.sharing.SharedWorkers;
import io.relaxedpools.bench.report.Target;
import java.util.List;

/** The group on methods and tenants that share an executor. */
final class SharingSuite {
    private static final String SALSA = "salsa";
    private static final List<String> SHAPE = List.of("1x8");
    private static final List<String> PEERS = List.of(Contenders.BOOT, SharedWorkers.POOL_EACH, SharedWorkers.BULKHEAD);

    private final Group group = new Group("sharing");

    private SharingSuite() {}

    /** @param asyncShapes those of the tiny calls */
    static Group group(List<String> asyncShapes) {
        SharingSuite suite = new SharingSuite();
        for (Workload flood : List.of(Workload.SHARING_METHOD, Workload.SHARING_TENANT)) {
            suite.bound(flood, Metric.QUIET_WAIT, false, 75);
            suite.bound(flood, Metric.BULK_KEPT, true, 95);
        }
        suite.between(Workload.SHARING_WEIGHTS, Metric.TIME_RATIO, 3.4, 4.6);
        suite.bound(Workload.SHARING_WEIGHTS, Metric.BUSY, true, 99);
        suite.between(Workload.SHARING_HANG, Metric.HELD, 2, 2);
        // Half of one call. Without the hang, every contender's p99 scatters up to a millisecond or two.
        suite.bound(Workload.SHARING_HANG, Metric.QUIET_WAIT, false, 5);
        suite.between(Workload.SHARING_RATE, Metric.STARTS, 97, 103);
        suite.bound(Workload.SHARING_RATE, Metric.BURST, false, 11);
        suite.bound(Workload.SHARING_OVERLOAD, Metric.IN_TIME, true, 90);
        return suite.group
                .each(Workload.ASYNC_FAIR_1, Metric.RATE, asyncShapes, SALSA, 1, List.of(Contenders.BOOT))
                .each(Workload.ASYNC_FAIR_100, Metric.RATE, asyncShapes, SALSA, 1, List.of(Contenders.BOOT));
    }

    private void between(Workload workload, Metric metric, double least, double most) {
        bound(workload, metric, true, least);
        bound(workload, metric, false, most);
    }

    private void bound(Workload workload, Metric metric, boolean atLeast, double bound) {
        group.repeat(workload, SHAPE, List.of(SALSA))
                .surveyed(new Target(workload, metric, SALSA, List.of(), SHAPE, true, bound, null, atLeast))
                .survey(workload, SHAPE, workload == Workload.SHARING_RATE ? List.of() : PEERS);
    }
}
