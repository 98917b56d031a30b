package io.relaxedpools.internal.cafe;

import static io.relaxedpools.internal.script.ScriptedCheck.explore;
import static io.relaxedpools.internal.script.ScriptedCheck.randomScenarios;
import static io.relaxedpools.internal.script.Stores.settings;

import io.relaxedpools.internal.script.ScriptedCheck;
import java.util.concurrent.ThreadLocalRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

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

    @Test
    void heightZeroIsALinearizableFifoQueue() {
        explore(HeightZero.class, 100, "12p | 3pp", "1: ep | 1p1p", "12: Rw | pp3");
    }

    @Test
    void anItemAnnouncedAfterConsumersPassedItsTreeIsFound() {
        explore(TwoATree.class, 400, "1p: 2 | 34567 ppppp");
    }

    @Test
    void producersMayBeLateInSeveralTreesAtOnce() {
        explore(TwoATree.class, 300, "1p: 2 | 3p4 | 5678 pppp w");
    }

    @Test
    void aConsumerClearingAnEdgeNeverHidesANewItem() {
        explore(OnePath.class, 400, "12p: p | 3", "123pp: p | 4 e");
    }

    @Test
    void emptyIsAnsweredOnlyIfTheStoreWasEmpty() {
        explore(TwoATree.class, 200, "12p: p | 3p4p", "1: e | 2p3p4p");
    }

    @Test
    void growingAndShrinkingLosesNothing() {
        explore(GrowingAndShrinking.class, 100, "1234pppp: p1 | 2p", "11112: rRw | pp1p");
    }

    @Test
    @Tag("thorough")
    void randomScenariosMeetTheSpecification() {
        explore(HeightZero.class, 1000, randomScenarios(10, LETTERS, "", "", ""));
        explore(TwoATree.class, 1000, randomScenarios(21, LETTERS, "", "", ""));
        explore(OnePath.class, 1000, randomScenarios(12, LETTERS, "", "", ""));
        explore(GrowingAndShrinking.class, 1000, randomScenarios(13, LETTERS, "", "", ""));
    }

    @Test
    @Tag("thorough")
    void rareSchedulesMeetTheSpecification() {
        explore(TwoATree.class, 15_000, "1p: 2 | 3p4 | 5678 pppp w", "1p: 2 | 3456 | ppppp");
        explore(OnePath.class, 15_000, "12p: p | 3 | p", "12p: p | 3 | 4p");
    }
}
