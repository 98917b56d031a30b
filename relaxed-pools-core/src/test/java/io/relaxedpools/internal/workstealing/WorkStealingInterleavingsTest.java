package io.relaxedpools.internal.workstealing;

import static io.relaxedpools.internal.script.ScriptedCheck.explore;
import static io.relaxedpools.internal.script.ScriptedCheck.randomScenarios;
import static io.relaxedpools.internal.script.Stores.settings;

import io.relaxedpools.internal.script.ScriptedCheck;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class WorkStealingInterleavingsTest {

    /** Rings start with one slot, and their indices pass 2^31 at the second item. */
    public static class TinyRings extends ScriptedCheck {
        public TinyRings() {
            super(new WorkStealingStore<>(settings(0, 1), 1, Integer.MAX_VALUE), ANY_ORDER);
        }
    }

    @Test
    void ownerAndThiefShareEachItemOnceWhileTheRingGrowsAndShrinks() {
        explore(TinyRings.class, 70, "a: 11 p 1 pp 1 | pp", "a123: ppp 4 | p | p");
    }

    @Test
    void anIndexIsUsedAgainOnlyWhenNoThiefCanPassIt() {
        explore(TinyRings.class, 200, "a12: p 3 | pp", "a12R: p 3 | pp");
    }

    @Test
    void emptyIsAnsweredOnlyIfTheStoreWasEmpty() {
        explore(TinyRings.class, 60, "1a: 2r | e", "1a: 2r | p", "a1d: p | 2R", "1: e | a 2 r");
    }

    @Test
    void aDetachingWorkerStrandsNothing() {
        explore(TinyRings.class, 50, "a12: d | a pp d", "a: 1 d | pe");
    }

    @Test
    void cursorsMeetAndRemoveEachAdditionOnce() {
        explore(TinyRings.class, 60, "a121: p 1 p | wRr");
    }

    @Test
    @Tag("thorough")
    void randomScenariosMeetTheSpecification() {
        explore(TinyRings.class, 300, randomScenarios(20, "1122pppperRw", "a1", "a", ""));
    }

    @Test
    @Tag("thorough")
    void rareSchedulesMeetTheSpecification() {
        explore(TinyRings.class, 3_000, "a12: p 3 | pp", "a12R: p 3 | pp", "a123: p 4 | pp | R");
    }
}
