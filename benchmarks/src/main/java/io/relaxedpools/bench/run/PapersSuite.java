package io.relaxedpools.bench.run;

import static io.relaxedpools.bench.load.Workload.SIMULATED_CAS;
import static io.relaxedpools.bench.load.Workload.SIMULATED_CHANGING_LOAD;
import static io.relaxedpools.bench.load.Workload.SIMULATED_HIGH_CONTENTION;
import static io.relaxedpools.bench.load.Workload.SIMULATED_LOW_CONTENTION;
import static io.relaxedpools.bench.load.Workload.SIMULATED_QUEUE;

import io.relaxedpools.bench.load.Workload;
import io.relaxedpools.bench.load.contenders.Contenders;
import java.util.List;
import java.util.stream.Stream;

/**
 * Each paper's headline experiment against the paper's own peer, on simulated cores. Their queues do not back off. There are
 * no targets, as the model is too hard on contended lines for a ratio to prove one.
 */
final class PapersSuite {
    private static final String PLAIN_MS_QUEUE = "ms-queue:policy=none";

    private PapersSuite() {}

    /** @param quick whether to keep only SALSA's and the CAS policies' */
    static Group group(boolean quick) {
        Group group = new Group("papers")
                .survey(SIMULATED_QUEUE, List.of("16x16@4", "1x3@4", "1x31@4"), List.of("salsa", Contenders.WS_MSQ))
                .survey(
                        SIMULATED_CAS,
                        List.of("20@1"),
                        List.of("none", "constant", "exponential", "time-slice", "mcs", "array"));
        if (!quick) {
            cafe(group);
            kFifo(group);
        }
        return group;
    }

    private static void cafe(Group group) {
        List<String> shape = List.of("16x16@4");
        group.survey(SIMULATED_QUEUE, shape, List.of(Contenders.CONCURRENT_LINKED, Contenders.LINKED_BLOCKING))
                .survey(SIMULATED_QUEUE, shape, variants("cafe:policy=none:height=", 0, 4, 8, 13, 16))
                .survey(SIMULATED_QUEUE, shape, variants("cafe:policy=none:partitions=8:height=", 8, 13))
                .survey(SIMULATED_QUEUE, shape, List.of(PLAIN_MS_QUEUE, PLAIN_MS_QUEUE + ":partitions=8"));
    }

    private static void kFifo(Group group) {
        for (Workload contention : List.of(SIMULATED_HIGH_CONTENTION, SIMULATED_LOW_CONTENTION)) {
            group.survey(contention, List.of("4x4@4", "32x32@4"), List.of("k-fifo:policy=none:k=64", PLAIN_MS_QUEUE));
        }
        List<String> shape = List.of("32x32@4");
        group.survey(SIMULATED_CHANGING_LOAD, shape, variants("k-fifo:policy=none:k=", 16, 64, 120))
                .survey(SIMULATED_CHANGING_LOAD, shape, List.of("k-fifo:policy=none:k=auto"));
    }

    private static List<String> variants(String prefix, Integer... values) {
        return Stream.of(values).map(value -> prefix + value).toList();
    }
}
