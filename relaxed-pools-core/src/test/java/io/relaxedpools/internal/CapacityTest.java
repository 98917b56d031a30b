package io.relaxedpools.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Concurrently;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** The striped capacity beside the plain one. */
class CapacityTest {

    @Test
    void bothKindsAnswerAlikeWhicheverThreadAsks() throws Exception {
        Capacity shared = new SharedCapacity(500);
        Capacity striped = new StripedCapacity(500, 8);
        SplittableRandom random = new SplittableRandom(1);
        int[] limits = {0, 1, 7, 500, 2_000, Integer.MAX_VALUE};
        for (int turn = 0; turn < 400; turn++) {
            // Each new thread leaves places behind in another stripe.
            Concurrently.run(1, unused -> {
                if (random.nextInt(8) == 0) {
                    int limit = limits[random.nextInt(limits.length)];
                    shared.setLimit(limit);
                    striped.setLimit(limit);
                }
                int extra = random.nextInt(3);
                for (int i = random.nextInt(300); i > 0; i--) {
                    assertThat(striped.tryReserve(extra, true)).isEqualTo(shared.tryReserve(extra, true));
                }
                long freed = random.nextLong(shared.used() + 1);
                shared.free(freed);
                striped.free(freed);
                assertThat(striped.used()).isEqualTo(shared.used());
            });
        }
    }

    @Test
    void racingThreadsNeverHoldMoreThanTheLimitAndLeakNoPlace() throws Exception {
        int limit = 200;
        Capacity capacity = new StripedCapacity(limit, 4);
        AtomicInteger inUse = new AtomicInteger();
        Concurrently.run(6, thread -> {
            for (int round = 0; round < 5_000; round++) {
                int mine = 0;
                for (; mine < 150 && capacity.tryReserve(); mine++) {
                    assertThat(inUse.incrementAndGet()).isLessThanOrEqualTo(limit);
                }
                inUse.addAndGet(-mine);
                capacity.free(mine);
            }
        });
        int fit = 0;
        while (capacity.tryReserve()) {
            fit++;
        }
        assertThat(fit).isEqualTo(limit);
    }
}
