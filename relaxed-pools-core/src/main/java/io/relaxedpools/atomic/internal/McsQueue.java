package io.relaxedpools.atomic.internal;

import io.relaxedpools.atomic.ContentionPolicy;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The paper's Algorithm 4: a thread in high-contention mode joins an MCS queue before its read, and signals its
 * successor after its CAS. A thread whose wait runs out goes ahead, so the queue recovers from a dead member.
 *
 * <p>Departures: each visit uses a fresh node, so a late signal cannot reach a later visit and there is no flag to
 * reset. And a leaving thread never waits for its successor's link: it sets {@code left} and then reads {@code next},
 * while the successor sets {@code next} and then reads {@code left}, so one of them sees the other.
 */
final class McsQueue extends Contention {

    static final class Node {
        volatile @Nullable Node next;
        volatile boolean signalled;
        volatile boolean left;
    }

    private final AtomicReference<@Nullable Node> tail = new AtomicReference<>();
    private final ContentionPolicy.Mcs policy;
    private final Clock clock;

    McsQueue(ContentionPolicy.Mcs policy, Clock clock) {
        this.policy = policy;
        this.clock = clock;
    }

    @Override
    void awaitTurn(Stripes.Stripe mine) {
        if (!mine.contended) {
            return;
        }
        leave(mine); // in case the last read had no CAS
        Node node = new Node();
        mine.node = node;
        Node ahead = tail.getAndSet(node);
        if (ahead != null) {
            ahead.next = node;
            if (!ahead.left) {
                clock.spinUntil(() -> node.signalled, policy.maxWait().toNanos());
            }
        }
    }

    @Override
    void onSuccess(Stripes.Stripe mine) {
        finish(mine, true);
    }

    @Override
    void onFailure(boolean mayPause) {
        finish(stripes().ofCaller(), false);
    }

    @Override
    void onSkip(Stripes.Stripe mine) {
        leave(mine);
    }

    private void finish(Stripes.Stripe mine, boolean succeeded) {
        if (mine.contended) {
            leave(mine);
            mine.countOperation(policy.operations());
        } else if (succeeded) {
            mine.count = 0;
        } else {
            mine.countFailure(policy.threshold());
        }
    }

    private void leave(Stripes.Stripe mine) {
        Node node = mine.node;
        if (node == null) {
            return;
        }
        mine.node = null;
        node.left = true;
        Node successor = node.next;
        if (successor == null) {
            tail.compareAndSet(node, null);
        } else {
            successor.signalled = true;
            node.next = null; // or an abandoned node would keep all later ones reachable
        }
    }
}
