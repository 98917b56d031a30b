package io.relaxedpools.internal.salsa;

import static io.relaxedpools.internal.script.ScriptedCheck.explore;
import static io.relaxedpools.internal.script.ScriptedCheck.randomScenarios;

import io.relaxedpools.internal.salsa.Salsas.CountingBarrier;
import io.relaxedpools.internal.script.ScriptedCheck;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.Taker;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Model checking of the whole store. A thread that has not attached polls first without state, then with a consumer. The
 * checker's memory is sequentially consistent, so it covers the logic of both fence modes but not the fences.
 */
@Tag("slow")
class SalsaInterleavingsTest {
    private static final String LETTERS = "1155pppperRw";

    private static final String[] TAKE_AGAINST_STEAL = {"a1234pp: p | ap", "a123p: pp | ap | ap"};
    private static final String[] CHUNK_BOUNDARIES = {"a1: 11p | 1pp", "a123p: pp | ap4 | pe"};
    private static final String[] REMOVALS = {"a1234pp: p | r", "a111p: pp | R | p", "12345: Rw | RR | p"};
    private static final String[] SERVED_LANES = {"a12345p: ppp | appp", "a123567p: pp | apppp"};
    private static final String[] TWO_LANES = {"5: e | 1r5R", "a5: p | 1Rp", "1: p | 5p1p"};

    public static class Fenced extends ScriptedCheck {
        public Fenced() {
            super(new LaneByItem(4, 1, ProcessBarrier.NONE), ANY_ORDER);
        }
    }

    public static class FenceFree extends ScriptedCheck {
        public FenceFree() {
            super(new LaneByItem(4, 1, new CountingBarrier(0)), ANY_ORDER);
        }
    }

    public static class FencedPairs extends ScriptedCheck {
        public FencedPairs() {
            super(new LaneByItem(2, 2, ProcessBarrier.NONE), ANY_ORDER);
        }
    }

    public static class FenceFreePairs extends ScriptedCheck {
        public FenceFreePairs() {
            super(new LaneByItem(2, 2, new CountingBarrier(0)), ANY_ORDER);
        }
    }

    public static class SingleSlots extends ScriptedCheck {
        public SingleSlots() {
            super(new LaneByItem(1, 1, ProcessBarrier.NONE), ANY_ORDER);
        }
    }

    public static class SlowItems extends ScriptedCheck {
        public SlowItems() {
            super(new LaneByItem(Salsas.withSlowItems(4, 2)), ANY_ORDER);
        }
    }

    /** With one consumer, a lane is a strict FIFO queue. */
    public static class InOrder extends ScriptedCheck {
        public InOrder() {
            super(new LaneByItem(2, 1, new CountingBarrier(0)), 0);
        }
    }

    /** Each item ends a quantum. */
    public static class SlowInOrder extends ScriptedCheck {
        public SlowInOrder() {
            super(new LaneByItem(Salsas.withSlowItems(4, 1)), 0);
        }
    }

    /**
     * Fails once a consumer ranks chunks. One that searches past a dry chunk can miss items that fill it meanwhile, and take
     * later ones first; that takes more switches than the checker reaches.
     */
    public static class NeverSearching extends ScriptedCheck {
        public NeverSearching() {
            super(
                    new LaneByItem(Salsas.withSlowItems(4, 1, (from, to) -> {
                        throw new IllegalStateException("the consumer searched beyond the oldest chunk");
                    })),
                    0);
        }
    }

    @Test
    void anItemGoesToTheOwnerOrToOneThief() {
        explore(Fenced.class, 50, TAKE_AGAINST_STEAL);
        explore(FenceFree.class, 50, TAKE_AGAINST_STEAL);
    }

    @Test
    void anItemThatIsTakenForItsAgeGoesToOneThread() {
        explore(SlowItems.class, 50, "a1235pp: pp | ap", "a1235pp: pp | R");
    }

    @Test
    void aConsumerThatPassesAnothersLaneMissesNoItem() {
        explore(FencedPairs.class, 50, SERVED_LANES);
    }

    @Test
    void oneObjectAddedAcrossChunksComesOutAsOften() {
        explore(FenceFreePairs.class, 50, CHUNK_BOUNDARIES);
    }

    @Test
    void anItemIsRemovedOrTakenButNotBoth() {
        explore(FenceFree.class, 40, REMOVALS);
    }

    @Test
    void cuttingOutSpentChunksHidesNoItem() {
        explore(SingleSlots.class, 50, "1234R: w | pp5", "1234RR: w5 | Rw");
    }

    @Test
    void emptyIsAnsweredOnlyIfBothLanesWereEmptyAtOnce() {
        explore(FencedPairs.class, 200, "5: e | 1R", "a5: p | 1R");
    }

    @Test
    void oneConsumerKeepsALaneInOrderWhileItemsAreAddedAndRemoved() {
        explore(InOrder.class, 50, "a1: ppp | 23 | 4", "a1: pp | r234");
        explore(SlowInOrder.class, 300, "a12345p: p | R");
    }

    @Test
    void oneConsumerThatLosesItsClaimToARemovalStaysWithTheOldestChunk() {
        explore(NeverSearching.class, 300, "12ap: p | r");
    }

    @Test
    @Tag("thorough")
    void rareSchedulesMeetTheSpecification() {
        explore(Fenced.class, 5_000, TAKE_AGAINST_STEAL);
        explore(FenceFree.class, 5_000, TAKE_AGAINST_STEAL);
        explore(FencedPairs.class, 2_000, TWO_LANES);
        explore(FencedPairs.class, 2_000, SERVED_LANES);
        explore(FencedPairs.class, 2_000, CHUNK_BOUNDARIES);
        explore(FenceFree.class, 2_000, REMOVALS);
        explore(SingleSlots.class, 2_000, REMOVALS);
        explore(InOrder.class, 5_000, "a1: pp | r234", "a12p: p | r34 | 5");
    }

    @Test
    @Tag("thorough")
    void randomScenariosMeetTheSpecification() {
        explore(FencedPairs.class, 500, randomScenarios(10, LETTERS, "a", "a", "a"));
        explore(FenceFreePairs.class, 500, randomScenarios(11, LETTERS, "a", "a", ""));
        explore(FenceFree.class, 500, randomScenarios(12, LETTERS, "a", "", ""));
        explore(SingleSlots.class, 500, randomScenarios(8, LETTERS, "a", "a", ""));
        explore(InOrder.class, 500, randomScenarios(9, "1234rRwe", "appp", "", ""));
    }

    /** Sends 1 to 4 down the first lane and the rest down the second, whichever thread adds them. */
    private static final class LaneByItem implements Store<Integer> {
        private final SalsaStore<Integer> store;

        LaneByItem(int chunkSize, int lanes, ProcessBarrier barrier) {
            this(Salsas.of(chunkSize, lanes, barrier));
        }

        LaneByItem(SalsaStore<Integer> store) {
            this.store = store;
        }

        @Override
        public void add(Integer item) {
            store.add(item / 5, item);
        }

        @Override
        public Integer poll() {
            return store.poll();
        }

        @Override
        public Taker<Integer> attach(int node) {
            return store.attach(node);
        }

        @Override
        public boolean isEmpty() {
            return store.isEmpty();
        }

        @Override
        public long size() {
            return store.size();
        }

        @Override
        public Cursor<Integer> cursor() {
            return store.cursor();
        }

        @Override
        public long failedCas() {
            return store.failedCas();
        }
    }
}
