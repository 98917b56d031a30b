package io.relaxedpools.internal.kfifo;

import io.relaxedpools.internal.store.PaddedReference;
import org.jspecify.annotations.Nullable;

/**
 * The paper's k-segment queue (Appendix B): a list that always has a link, grows when its last link is full, and drops
 * its first when that is drained. The tail may lag, even behind the head. A {@code next} pointer skips only hollow links.
 */
final class Chain {
    private final PaddedReference<Link> head;
    private final PaddedReference<Link> tail;

    Chain(Link first) {
        head = PaddedReference.of(first);
        tail = PaddedReference.of(first);
    }

    Link head() {
        return head.get();
    }

    void add(Object item) {
        for (Link last = tail.get(); !last.offer(item); last = tail.get()) {
            advanceTail(last);
        }
    }

    /** Returns an item of the head segment, taking it if asked to, or null if the queue is empty. */
    @Nullable
    Object first(boolean take) {
        while (true) {
            Link first = head.get();
            Object found = first.first(take);
            if (found != Link.DRAINED) {
                return found;
            }
            Link next = first.next();
            if (next == null) {
                return null; // Linearization point: the only link is drained.
            }
            if (next != first && head.compareAndSet(first, next)) {
                first.linkToSelf();
            }
        }
    }

    private void advanceTail(Link full) {
        Link next = full.next();
        if (next == null) {
            next = full.successor();
            if (!full.replaceNext(null, next)) {
                return;
            }
        }
        tail.compareAndSet(full, next == full ? head.get() : next);
    }
}
