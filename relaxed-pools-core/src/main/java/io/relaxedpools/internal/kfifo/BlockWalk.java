package io.relaxedpools.internal.kfifo;

import org.jspecify.annotations.Nullable;

/**
 * One thread's walk over the blocks, oldest first. It cuts out the hollow blocks and rings that it meets, so adding and
 * removing behind an item that nobody polls does not grow the queue. A cut that loses a race is left to the next walk.
 */
final class BlockWalk {
    private final Chain chain;
    private @Nullable Link kept;
    private @Nullable Link link;
    private @Nullable Block block;

    BlockWalk(Chain chain) {
        this.chain = chain;
        link = chain.head();
    }

    /** Returns the next block, or null at the end. */
    @Nullable
    Block next() {
        dropBlockIfHollow();
        while (link != null) {
            Link current = link;
            // Read first: a link with a successor gains no more blocks, so none is missed.
            Link following = current.next();
            block = current.blockAfter(block);
            if (block != null) {
                return block;
            }
            if (following == current) {
                kept = null;
                link = chain.head();
            } else {
                kept = cutLinkIfHollow() ? kept : current;
                link = following;
            }
        }
        return null;
    }

    /** Gives back the memory of the current block if nothing but holes is left in it. */
    void tidy() {
        if (dropBlockIfHollow()) {
            cutLinkIfHollow();
        }
    }

    private boolean dropBlockIfHollow() {
        if (link == null || block == null || !block.isHollow()) {
            return false;
        }
        link.drop(block);
        return true;
    }

    /** The first and the last link always stay. A link that is cut out keeps its pointer, for whoever stands on it. */
    private boolean cutLinkIfHollow() {
        if (kept == null || link == null || !link.isHollow()) {
            return false;
        }
        Link following = link.next();
        if (following == null || following == link) {
            return false;
        }
        kept.replaceNext(link, following);
        return true;
    }
}
