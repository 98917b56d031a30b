package io.relaxedpools.bench.run;

import io.relaxedpools.bench.load.Workload;
import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.contenders.Specs;
import java.util.List;
import java.util.stream.Stream;

/** SALSA with each of its heuristics switched off in turn, on the real CPUs and in the model. */
final class MechanismsSuite {
    private static final String SALSA = "salsa";

    private MechanismsSuite() {}

    static Group group(List<String> realShapes, boolean simulated) {
        List<String> all =
                Stream.concat(Stream.of(SALSA), Specs.ablations().stream()).toList();
        // Repeated although there is no target, since the differences sought are as small as those between forks.
        Group group = new Group("mechanisms")
                .repeat(Workload.MECHANISMS, realShapes, all)
                .repeat(Workload.MECHANISMS, realShapes, List.of("salsa:fence=membarrier"))
                .repeat(
                        Workload.BEHIND_BURST,
                        List.of("4x8"),
                        List.of(SALSA, "salsa:without=age-order", Contenders.THREAD_POOL));
        if (simulated) {
            List<String> pause = List.of(SALSA, "salsa:without=catch-up-pause");
            group.survey(Workload.SIMULATED_TASKS, List.of("32x32@2", "1x15@2"), all)
                    .survey(Workload.SIMULATED_LIGHT, List.of("4x12@2"), pause)
                    .survey(Workload.SIMULATED_STREAM, List.of("1x1@2", "1x7@2"), pause);
        }
        return group;
    }
}
