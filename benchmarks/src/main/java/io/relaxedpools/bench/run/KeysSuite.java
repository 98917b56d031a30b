package io.relaxedpools.bench.run;

import static io.relaxedpools.bench.load.contenders.KeyedExecutors.GUAVA;
import static io.relaxedpools.bench.load.contenders.KeyedExecutors.HASHED;

import io.relaxedpools.bench.load.Workload;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.keys.BlockedLoad;
import java.util.List;

/** The group on order by key. */
final class KeysSuite {
    private static final String SALSA = "salsa";
    private static final List<String> PEERS = List.of(GUAVA, HASHED);
    private static final List<String> ALL = List.of(SALSA, GUAVA, HASHED);
    /** Not scaled: the workers are held while the keys come in. */
    private static final List<String> LIVE_SHAPE = List.of("1x8");

    private KeysSuite() {}

    /** @param quick whether the survey leaves out the million keys */
    static Group group(List<String> shapes, boolean quick) {
        return new Group("keys")
                .each(Workload.MANY_KEYS, Metric.RATE, shapes, SALSA, 1, PEERS)
                .each(Workload.HOT_KEY, Metric.RATE, shapes, SALSA, 1, PEERS)
                .repeat(Workload.ASYNC_KEYED, shapes, List.of(SALSA))
                .survey(Workload.BLOCKED_SUBMITTERS, List.of("2000x8"), quick ? List.of() : BlockedLoad.CONTENDERS)
                .survey(Workload.LIVE_KEYS_100K, LIVE_SHAPE, ALL)
                .survey(Workload.LIVE_KEYS_1M, LIVE_SHAPE, quick ? List.of() : ALL);
    }
}
