package io.relaxedpools.internal.salsa;

import java.util.concurrent.atomic.LongAdder;

/** What all chunks of one store have in common. The counters are written only off the fast path. */
final class Shared {
    final ProcessBarrier barrier;
    final LongAdder steals = new LongAdder();
    final LongAdder failedCas = new LongAdder();

    Shared(ProcessBarrier barrier) {
        this.barrier = barrier;
    }
}
