package io.relaxedpools.atomic.internal;

import io.relaxedpools.atomic.ContentionPolicy;

/** The paper's Algorithm 1: the same pause after every failure. */
final class ConstantBackoff extends Contention {
    private final long pause;
    private final Clock clock;

    ConstantBackoff(ContentionPolicy.Constant policy, Clock clock) {
        this.pause = policy.pause().toNanos();
        this.clock = clock;
    }

    @Override
    void onFailure(boolean mayPause) {
        if (mayPause) {
            clock.pause(pause);
        }
    }
}
