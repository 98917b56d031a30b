package io.relaxedpools.internal.kfifo;

import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.atomic.internal.Contention;
import java.util.concurrent.atomic.LongAdder;

/** What all blocks of one queue have in common. */
final class Shared {
    final Layout layout;
    final Controller controller;

    /** How far the slots are known to be filled: the paper's tail. */
    final Hints tail;

    /** How far the slots are known to be taken: the paper's head. */
    final Hints head;

    final Contention producers;
    final Contention consumers;

    private final LongAdder failedCas = new LongAdder();

    Shared(Layout layout, int k, boolean adaptive, ContentionPolicy policy) {
        this.layout = layout;
        controller = new Controller(k, adaptive, layout.origin(), System::nanoTime);
        tail = new Hints(layout.maxLanes());
        head = new Hints(layout.maxLanes());
        producers = Contention.of(policy);
        consumers = Contention.of(policy);
    }

    /** Counts a race for a slot if it was lost, applies the contention policy, and returns {@code won}. */
    boolean afterRace(Contention side, boolean won) {
        if (!won) {
            failedCas.increment();
        }
        return side.afterCas(won);
    }

    long failedCas() {
        return failedCas.sum();
    }

    void adaptK() {
        controller.adapt(tail.segment(), failedCas());
    }

    /** Gives the controller a turn, and returns k. */
    int reviseK() {
        return controller.revise(tail.segment(), failedCas);
    }
}
