package io.relaxedpools.internal.kfifo;

import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.atomic.internal.Contention;
import io.relaxedpools.internal.store.Tally;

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

    private final Tally lostAdds;
    private final Tally lostPolls;

    Shared(Layout layout, int k, boolean adaptive, ContentionPolicy policy, int partitions) {
        this.layout = layout;
        controller = new Controller(k, adaptive, layout.origin(), System::nanoTime);
        tail = new Hints(layout.maxLanes());
        head = new Hints(layout.maxLanes());
        producers = Contention.of(policy);
        consumers = Contention.of(policy);
        lostAdds = new Tally(partitions);
        lostPolls = new Tally(partitions);
    }

    /** Counts a race to fill a slot if it was lost, applies the contention policy, and returns {@code won}. */
    boolean afterFill(boolean won) {
        if (!won) {
            lostAdds.increment();
        }
        return producers.afterCas(won);
    }

    /** Does the same for a race to take an item. */
    boolean afterClaim(boolean won) {
        if (!won) {
            lostPolls.increment();
        }
        return consumers.afterCas(won);
    }

    long failedCas() {
        return lostAdds.sum() + lostPolls.sum();
    }

    void adaptK() {
        controller.adapt(tail.segment(), lostAdds.sum());
    }

    /** Gives the controller a turn, and returns k. */
    int reviseK() {
        return controller.revise(tail.segment(), lostAdds);
    }
}
