package io.relaxedpools.internal.cafe;

import static io.relaxedpools.internal.script.ScriptedCheck.explore;
import static io.relaxedpools.internal.script.ScriptedCheck.randomScenarios;
import static io.relaxedpools.internal.script.Stores.settings;

import io.relaxedpools.internal.script.Forwarding;
import io.relaxedpools.internal.script.ScriptedCheck;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.Tally;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class CafeInterleavingsTest {
    private static final String LETTERS = "1122pppperRw";

    public static class HeightZero extends ScriptedCheck {
        public HeightZero() {
            super(new CafeStore<>(settings(0, 1)), 0);
        }
    }

    /** Every choice goes left, so a tree holds two items, and only one can overtake. */
    public static class TwoATree extends ScriptedCheck {
        public TwoATree() {
            super(new CafeStore<>(settings(1, 1), 1, 1, Integer.MAX_VALUE - 1L, () -> 0), 1);
        }
    }

    /** Every choice goes left, so all operations meet on the same three edges. */
    public static class OnePath extends ScriptedCheck {
        public OnePath() {
            super(new CafeStore<>(settings(3, 1), 3, 3, 0, () -> 0), 3);
        }
    }

    /** Trees grow from height 1 to 2, and are given up whenever the store is found empty. */
    public static class GrowingAndShrinking extends ScriptedCheck {
        public GrowingAndShrinking() {
            super(
                    new CafeStore<>(
                            settings(2, 1),
                            1,
                            1,
                            0,
                            () -> ThreadLocalRandom.current().nextLong()),
                    6);
        }
    }

    /** Like {@link OnePath}, but a stalled producer has given the first tree a successor. */
    public static class Succeeded extends ScriptedCheck {
        public Succeeded() throws ReflectiveOperationException {
            super(withSuccessor(new CafeStore<>(settings(3, 1), 3, 3, 0, () -> 0)), 3);
        }

        private static Store<Integer> withSuccessor(CafeStore<Integer> store) throws ReflectiveOperationException {
            CafeStoreTest.lastTree(store).link(new TreeContainer<>(1, 3, new Tally(1)));
            return store;
        }
    }

    /** The letters {@code <} and {@code >} send later puts left or right. */
    public static class Steered extends ScriptedCheck {
        private final long[] bits;

        public Steered() {
            this(new long[1], store -> store);
        }

        Steered(long[] bits, Function<CafeStore<Integer>, Store<Integer>> view) {
            super(view.apply(new CafeStore<>(settings(1, 1), 1, 1, 0, () -> bits[0])), 2);
            this.bits = bits;
        }

        @Override
        protected void other(char letter) {
            bits[0] = letter == '<' ? 0 : Long.MIN_VALUE;
        }
    }

    /** Answers isEmpty by the confirmation alone, so that a schedule need not fool the search before it as well. */
    public static class Confirming extends Steered {
        public Confirming() {
            super(new long[1], store -> new Forwarding(store) {
                @Override
                public boolean isEmpty() {
                    return store.confirmEmpty();
                }
            });
        }
    }

    @Test
    void heightZeroIsALinearizableFifoQueue() {
        explore(HeightZero.class, 40, "12p | 3pp", "1: ep | 1p1p", "12: Rw | pp3");
    }

    @Test
    void anItemAnnouncedAfterConsumersPassedItsTreeIsFound() {
        explore(TwoATree.class, 150, "1p: 2 | 34567 ppppp");
    }

    @Test
    void producersMayBeLateInSeveralTreesAtOnce() {
        explore(TwoATree.class, 50, "1p: 2 | 3p4 | 5678 pppp w");
    }

    @Test
    void aConsumerClearingAnEdgeNeverHidesANewItem() {
        explore(OnePath.class, 150, "12p: p | 3", "123pp: p | 4 e");
    }

    @Test
    void aConsumerThatRaisesNoFlagNeverHidesALateItem() {
        explore(Succeeded.class, 150, "12p: p | 3");
    }

    @Test
    void emptyIsAnsweredOnlyIfTheStoreWasEmpty() {
        explore(Steered.class, 80, "1>2p<: p | 3R", "1>2p<: e | 3R");
        explore(Confirming.class, 80, "1>2p<: e | 3R");
    }

    @Test
    void cuttingOutEmptyTreesHidesNoItem() {
        explore(TwoATree.class, 100, "123RR: 4 | 5w");
        explore(HeightZero.class, 30, "123R: w | ppe", "1234RR: w | Rw");
    }

    @Test
    void growingAndShrinkingLosesNothing() {
        explore(GrowingAndShrinking.class, 30, "1234pppp: p1 | 2p", "11112: rRw | pp1p");
    }

    @Test
    @Tag("thorough")
    void randomScenariosMeetTheSpecification() {
        explore(HeightZero.class, 200, randomScenarios(8, LETTERS, "", "", ""));
        explore(TwoATree.class, 200, randomScenarios(15, LETTERS, "", "", ""));
        explore(OnePath.class, 200, randomScenarios(9, LETTERS, "", "", ""));
        explore(GrowingAndShrinking.class, 200, randomScenarios(10, LETTERS, "", "", ""));
    }

    @Test
    @Tag("thorough")
    void rareSchedulesOfTreesMeetTheSpecification() {
        explore(TwoATree.class, 3_000, "1p: 2 | 3p4 | 5678 pppp w", "1p: 2 | 3456 | ppppp", "123RR: 4 | 5w | ppp");
    }

    @Test
    @Tag("thorough")
    void rareSchedulesOfEdgesMeetTheSpecification() {
        explore(OnePath.class, 3_000, "12p: p | 3 | p", "12p: p | 3 | 4p", "123pp: 5p | 4");
        explore(Succeeded.class, 3_000, "12p: p | 3 | p");
    }
}
