package io.relaxedpools.internal.flow;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The heap, with its tags that fall behind, against a scan of all shares. */
class FairQueueTest {
    private record Call(Share share, long started) {}

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theFirstIsANewcomerOrHasTheLeastVirtualTime(boolean forgets) {
        SplittableRandom random = new SplittableRandom(1);
        FairQueue<Share> queue = new FairQueue<>(forgets);
        List<Share> shares = Stream.generate(Share::new).limit(40).toList();
        shares.forEach(share -> share.setWeight(1 + random.nextInt(1_000), 0));
        List<Call> running = new ArrayList<>();
        for (long step = 0, now = 0; step < 50_000; step++, now += random.nextLong(100_000)) {
            Share any = shares.get(random.nextInt(shares.size()));
            Share first = queue.first(now);
            long time = now;
            List<Share> queued = new ArrayList<>();
            queue.forEach(queued::add);
            assertThat(queued)
                    .hasSameSizeAs(shares.stream().filter(share -> share.queued).toList());
            if (first != null && !first.newcomer) {
                assertThat(queued).noneMatch(share -> share.newcomer || share.timeAt(time) - first.timeAt(time) < 0);
            }
            switch (random.nextInt(4)) {
                case 0 -> {
                    if (any.queued) {
                        queue.remove(any);
                    } else {
                        queue.add(any, random.nextBoolean(), now);
                    }
                }
                case 1 -> {
                    if (first != null) {
                        queue.start(first, now);
                        running.add(new Call(first, now));
                    }
                }
                default -> {
                    if (running.size() > random.nextInt(16)) {
                        Call call = running.remove(random.nextInt(running.size()));
                        queue.end(call.share, call.started, now);
                    }
                }
            }
        }
    }
}
