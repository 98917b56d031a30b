package io.relaxedpools.internal.flow;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Chooses who gets the next free worker: whoever has used the least worker time for its weight. It is start-time fair
 * queueing (Goyal, Vin and Cheng, 1996) for several servers. It has no clock, thread or lock: each call is told the time,
 * which never goes back.
 *
 * <h2>Invariants</h2>
 *
 * <ol>
 *   <li>A queued share's tag is at most its time, unless it is far ahead. So the least tag is the least time once it is up to date.
 *   <li>A share that has been quiet joins no earlier than the others are. So it banks no credit. Unless it has used more than
 *       they, it is a <em>newcomer</em>, and goes before them once.
 *   <li>A share is never further ahead than {@link Share#mostLead}.
 * </ol>
 *
 * <h2>Departures from the paper</h2>
 *
 * <ul>
 *   <li>A call's length is not known in advance. It is charged as it runs, so one that hangs counts while it does. Until it
 *       ends it is charged the usual length too, so that workers which come free together do not all go to one share.
 *   <li>Tenants are forgotten when they have nothing left, and a stream of new ones would always go first. So what each
 *       owes when it leaves is spread over those that join later.
 * </ul>
 *
 * <p>The queue is a pairing heap that is linked through the shares, so no change allocates.
 *
 * @param <S> the type of the competitors
 */
final class FairQueue<S extends Share> {
    private final boolean forgets;
    private @Nullable Share root;
    private int size;
    private long arrivals;
    /** The latest virtual time at which a call has started. */
    private long level;
    /** No share joins before this, if shares are forgotten. */
    private long floor;

    FairQueue(boolean forgets) {
        this.forgets = forgets;
    }

    boolean isEmpty() {
        return root == null;
    }

    /**
     * For a share that has come to have a call that could start.
     *
     * @param heldBack whether it had calls all along, and so keeps some of what it is owed
     */
    void add(S share, boolean heldBack, long now) {
        Share first = first(now);
        long others = first == null ? level : later(level, first.usedAt(now));
        long entry = forgets ? later(others, floor) : others;
        long least = heldBack ? -share.mostLead() : 0;
        long ahead = share.usedAt(now) - entry;
        long lead = share.isStale(now) ? 0 : Math.max(least, Math.min(ahead, share.mostLead()));
        share.setUsed(entry + lead);
        share.queued = true;
        size++;
        insert(share, share.timeAt(now), !heldBack && entry + lead == others);
    }

    private static long later(long one, long other) {
        return one - other > 0 ? one : other;
    }

    void remove(S share) {
        unlink(share);
        share.queued = false;
        size--;
    }

    /** Returns who is next. */
    @SuppressWarnings("unchecked") // only add() brings shares in
    @Nullable
    S first(long now) {
        for (Share first = root; first != null; first = root) {
            long time = forgive(first, now);
            if (time == first.tag) {
                return (S) first;
            }
            requeue(first, time);
        }
        return null;
    }

    @SuppressWarnings("unchecked") // as above
    void forEach(Consumer<S> action) {
        Deque<Share> open = new ArrayDeque<>();
        for (Share first = root; first != null; first = open.poll()) {
            for (Share share = first; share != null; share = share.sibling) {
                action.accept((S) share);
                if (share.child != null) {
                    open.add(share.child);
                }
            }
        }
    }

    /** For the share that {@link #first} has just returned. */
    void start(S share, long now) {
        level = later(level, share.usedAt(now));
        floor = later(floor, level);
        share.start(now);
        requeue(share, forgive(share, now));
    }

    void end(S share, long started, long now) {
        share.end(started, now);
        long tag = forgive(share, now);
        long time = share.usedAt(now);
        if (share.queued) {
            requeue(share, tag);
        } else if (root == null) {
            // What nobody else wanted is no debt.
            level = later(level, time);
            floor = later(floor, level);
        } else if (forgets && !share.isRunning() && time - floor > 0) {
            floor += (time - floor) / size;
        }
    }

    /** Cuts the share's lead to the most that it may have, and returns its time. */
    private long forgive(Share share, long now) {
        // A share that has joined at the floor owes nothing for that.
        long most = (forgets ? floor : level) + share.mostLead();
        if (share.usedAt(now) - most > 0) {
            share.setUsed(most);
        }
        return share.timeAt(now);
    }

    private void requeue(Share share, long tag) {
        if (size > 1) {
            unlink(share);
            insert(share, tag, false);
        } else {
            share.tag = tag;
            share.newcomer = false;
        }
    }

    private void insert(Share share, long tag, boolean newcomer) {
        share.tag = tag;
        share.newcomer = newcomer;
        share.arrival = arrivals++;
        root = meld(root, share);
    }

    @SuppressWarnings("ReferenceEquality")
    private void unlink(Share share) {
        Share before = share.before;
        Share sibling = share.sibling;
        if (before == null) {
            root = null;
        } else if (before.child == share) {
            before.child = sibling;
        } else {
            before.sibling = sibling;
        }
        if (sibling != null) {
            sibling.before = before;
        }
        Share children = share.child;
        share.child = null;
        share.sibling = null;
        share.before = null;
        root = meld(root, meldAll(children));
    }

    /** Melds siblings in pairs from the left, and then the pairs from the right. */
    private static @Nullable Share meldAll(@Nullable Share siblings) {
        Share pairs = null;
        for (Share left = siblings; left != null; ) {
            Share right = detach(left);
            Share rest = right == null ? null : detach(right);
            Share pair = right == null ? left : link(left, right);
            pair.sibling = pairs;
            pairs = pair;
            left = rest;
        }
        Share all = null;
        while (pairs != null) {
            Share rest = detach(pairs);
            all = meld(all, pairs);
            pairs = rest;
        }
        return all;
    }

    /** Returns its next sibling. */
    private static @Nullable Share detach(Share share) {
        Share sibling = share.sibling;
        share.sibling = null;
        share.before = null;
        return sibling;
    }

    private static @Nullable Share meld(@Nullable Share one, @Nullable Share other) {
        return one == null ? other : other == null ? one : link(one, other);
    }

    private static Share link(Share one, Share other) {
        boolean inOrder = precedes(one, other);
        Share parent = inOrder ? one : other;
        Share child = inOrder ? other : one;
        Share next = parent.child;
        child.sibling = next;
        child.before = parent;
        if (next != null) {
            next.before = child;
        }
        parent.child = child;
        return parent;
    }

    private static boolean precedes(Share one, Share other) {
        if (one.newcomer != other.newcomer) {
            return one.newcomer;
        }
        return one.tag != other.tag ? one.tag - other.tag < 0 : one.arrival < other.arrival;
    }
}
