package io.relaxedpools.atomic.internal;

import io.relaxedpools.atomic.ContentionPolicy;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The paper's Algorithm 5, as Appendix B's prose has it: of the threads in high-contention mode only the owner goes
 * without waiting, and after its run of CASes it hands over to the next record in the array that has asked.
 *
 * <p>Departure: a thread whose wait runs out makes itself the owner. An owner that died or went on to other work thus
 * costs one wait, and not one before every CAS of the others.
 */
final class ArrayTurns extends Contention {
    private static final int NOBODY = -1;

    private final AtomicInteger owner = new AtomicInteger(NOBODY);
    private final ContentionPolicy.ArrayBased policy;
    private final Clock clock;

    ArrayTurns(ContentionPolicy.ArrayBased policy, Clock clock) {
        this.policy = policy;
        this.clock = clock;
    }

    @Override
    void awaitTurn(Stripes.Stripe mine) {
        int me = Stripes.indexOfCaller();
        if (!mine.contended || owner.get() == me || claimVacancy(me)) {
            return;
        }
        mine.requesting = true;
        if (!clock.spinUntil(
                () -> !mine.requesting || claimVacancy(me), policy.maxWait().toNanos())) {
            owner.set(me);
        }
        mine.requesting = false;
    }

    private boolean claimVacancy(int me) {
        return owner.get() == NOBODY && owner.compareAndSet(NOBODY, me);
    }

    @Override
    void onSuccess(Stripes.Stripe mine) {
        if (!mine.contended) {
            mine.count = 0;
        } else if (mine.countOperation(policy.operations())) {
            handOver();
        }
    }

    @Override
    void onFailure(boolean mayPause) {
        Stripes.Stripe mine = stripes().ofCaller();
        if (!mine.contended) {
            mine.countFailure(policy.threshold());
        } else if (mine.countOperation(policy.operations())) {
            handOver();
        }
    }

    /** The caller found nothing to do, so its turn ends early. */
    @Override
    void onSkip(Stripes.Stripe mine) {
        if (mine.contended) {
            mine.contended = false;
            mine.count = 0;
            handOver();
        }
    }

    private void handOver() {
        int me = Stripes.indexOfCaller();
        for (int step = 1; step < Stripes.COUNT; step++) {
            int index = (me + step) % Stripes.COUNT;
            Stripes.Stripe other = stripes().peek(index);
            if (other != null && other.requesting) {
                if (owner.compareAndSet(me, index)) {
                    other.requesting = false;
                }
                return;
            }
        }
        owner.compareAndSet(me, NOBODY);
    }
}
