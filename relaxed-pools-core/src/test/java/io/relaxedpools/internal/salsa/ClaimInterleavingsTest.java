package io.relaxedpools.internal.salsa;

import static io.relaxedpools.internal.script.ScriptedCheck.explore;

import io.relaxedpools.internal.salsa.Salsas.CountingBarrier;
import io.relaxedpools.internal.script.ScriptedCheck;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.Taker;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Model checking of claims on one lane, under consumers that steal whenever they have nothing. Without the policy
 * above it a poll has few steps, so the same number of runs reaches schedules with more thread switches.
 */
@Tag("slow")
class ClaimInterleavingsTest {
    private static final String[] STEALS = {"a123p: p | ap", "a1234p: pp | ap | app", "a1p: p | ap | 1p"};
    private static final String[] REMOVALS = {"a12p: p | r", "a111p: pp | R | p"};

    public static class Fenced extends ScriptedCheck {
        public Fenced() {
            super(new Thieves(ProcessBarrier.NONE), ANY_ORDER);
        }
    }

    public static class FenceFree extends ScriptedCheck {
        public FenceFree() {
            super(new Thieves(new CountingBarrier(0)), ANY_ORDER);
        }
    }

    @Test
    void theContestedSlotGoesToOneOfOwnerAndThief() {
        explore(Fenced.class, 250, STEALS[0]);
    }

    @Test
    void theContestedSlotGoesToOneOfOwnerAndCursor() {
        explore(FenceFree.class, 250, REMOVALS[0]);
    }

    @Test
    void aSlotThatACursorIsAfterIsContestedUnderLaterClaimsToo() {
        explore(Fenced.class, 600, "a12: pp | R");
    }

    @Test
    @Tag("thorough")
    void repeatedStealsAndRemovalsMeetTheSpecification() {
        explore(Fenced.class, 5_000, STEALS);
        explore(FenceFree.class, 5_000, STEALS);
        explore(FenceFree.class, 5_000, REMOVALS);
    }

    private static final class Thieves implements Store<Integer> {
        private final Lanes lanes;
        private final Synchronization sync;

        Thieves(ProcessBarrier barrier) {
            sync = new Synchronization(barrier);
            lanes = new Lanes(
                    4, new SalsaTuning(1, barrier, 0), new ManagementPolicy((from, to) -> 10, () -> -1), sync);
        }

        @Override
        public void add(Integer item) {
            lanes.get(0).add(item);
        }

        @Override
        public Integer poll() {
            return attach(0).poll();
        }

        @Override
        public Taker<Integer> attach(int node) {
            return new Thief(lanes.get(0), sync.allowsFenceFree());
        }

        @Override
        public boolean isEmpty() {
            return lanes.isEmpty();
        }

        @Override
        public long size() {
            return lanes.size();
        }

        @Override
        public Cursor<Integer> cursor() {
            return new SalsaCursor<>(lanes);
        }

        @Override
        public long failedCas() {
            return sync.failedCas();
        }
    }

    private static final class Thief implements Taker<Integer> {
        private final Lane lane;
        private final boolean fenceFree;
        private Claim claim;

        Thief(Lane lane, boolean fenceFree) {
            this.lane = lane;
            this.fenceFree = fenceFree;
        }

        @Override
        public Integer poll() {
            Object item = claim == null ? null : claim.take();
            while (item == null) {
                Chunk chunk = lane.oldest();
                if (chunk == null) {
                    return null;
                }
                claim = Claim.acquire(chunk, chunk.claim, null);
                if (claim != null) {
                    item = claim.takeFirst(chunk);
                    claim.setFenceFree(fenceFree);
                }
            }
            return (Integer) item;
        }
    }
}
