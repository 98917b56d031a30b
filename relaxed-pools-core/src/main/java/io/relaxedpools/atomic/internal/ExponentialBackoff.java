package io.relaxedpools.atomic.internal;

import io.relaxedpools.atomic.ContentionPolicy;

/**
 * The paper's Algorithm 3. Unlike there, the failure count stops rising once the pause is at its longest, so it cannot
 * overflow and a few successes bring it down again.
 */
final class ExponentialBackoff extends Contention {
    private final ContentionPolicy.Exponential policy;
    private final Clock clock;

    ExponentialBackoff(ContentionPolicy.Exponential policy, Clock clock) {
        this.policy = policy;
        this.clock = clock;
    }

    @Override
    void onSuccess(Stripes.Stripe mine) {
        int failures = mine.count;
        if (failures > 0) {
            mine.count = failures - 1;
        }
    }

    @Override
    void onFailure(boolean mayPause) {
        Stripes.Stripe mine = stripes().ofCaller();
        int failures = mine.count;
        if (failures < Integer.MAX_VALUE
                && pauseAt(failures) < policy.maxPause().toNanos()) {
            mine.count = ++failures;
        }
        if (mayPause && failures > policy.threshold()) {
            clock.pause(pauseAt(failures));
        }
    }

    private long pauseAt(int failures) {
        if (failures <= policy.threshold()) {
            return 0;
        }
        long longest = policy.maxPause().toNanos();
        long pause = policy.initialPause().toNanos();
        // No overflow: a pause is below 2^30 and the multiplier below 2^31.
        for (int steps = failures - policy.threshold() - 1; steps > 0 && pause < longest; steps--) {
            pause *= policy.multiplier();
        }
        return Math.min(pause, longest);
    }
}
