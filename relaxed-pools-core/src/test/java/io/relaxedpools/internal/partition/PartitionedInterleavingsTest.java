package io.relaxedpools.internal.partition;

import static io.relaxedpools.internal.script.ScriptedCheck.explore;
import static io.relaxedpools.internal.script.ScriptedCheck.randomScenarios;
import static io.relaxedpools.internal.script.Stores.settings;

import io.relaxedpools.internal.cafe.CafeStore;
import io.relaxedpools.internal.msqueue.MsQueueStore;
import io.relaxedpools.internal.script.Forwarding;
import io.relaxedpools.internal.script.ScriptedCheck;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.StoreSettings;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class PartitionedInterleavingsTest {

    /** The letters {@code <} and {@code >} make the first or the second partition every unattached thread's own. */
    public abstract static class TwoPartitions extends ScriptedCheck {
        private final int[] own;

        TwoPartitions(int[] own, Function<StoreSettings, Store<Integer>> factory) {
            super(new PartitionedStore<>(settings(1, 2), factory, () -> own[0]), ANY_ORDER);
            this.own = own;
        }

        @Override
        protected void other(char letter) {
            own[0] = letter == '<' ? 0 : 1;
        }
    }

    public static class OverQueues extends TwoPartitions {
        public OverQueues() {
            super(new int[1], MsQueueStore::new);
        }
    }

    public static class OverTrees extends TwoPartitions {
        public OverTrees() {
            super(new int[1], CafeStore::new);
        }
    }

    /** Allows two passes for an isEmpty beside one producer, and one for the isEmpty that ends every scenario. */
    public static class ThreePasses extends TwoPartitions {
        public ThreePasses() {
            super(new int[1], settings -> new Forwarding(new MsQueueStore<>(settings)) {
                private int passes;

                @Override
                public boolean isEmpty() {
                    if (++passes > 3) {
                        throw new IllegalStateException("too many passes");
                    }
                    return super.isEmpty();
                }
            });
        }
    }

    @Test
    void anItemThatKeepsChangingPartitionsIsNeverMissed() {
        explore(OverQueues.class, 60, ">1: e | <2>p >3<p", ">1: <p | <2>p >3<p");
    }

    @Test
    void aStalledProducerNeitherBlocksNorFoolsTheEmptyAnswer() {
        explore(OverQueues.class, 60, ">1: e | <2>p", ">1: e | <2 | <3>p");
    }

    @Test
    void addsThatEndedWhileACallerWasHeldUpCostItNoPasses() {
        explore(ThreePasses.class, 80, "e | 1p1p1p");
    }

    @Test
    void cursorsAndAttachedConsumersShareEachItemOnce() {
        explore(OverTrees.class, 50, "<1>1: rw | a1ppd", "a1p | a2pp");
    }

    @Test
    @Tag("thorough")
    void randomScenariosMeetTheSpecification() {
        explore(OverQueues.class, 150, randomScenarios(20, "1122pppperRw<>", "a", "<", ">"));
        explore(OverTrees.class, 150, randomScenarios(10, "1122pppperRw<>", "a", "<", ">"));
    }

    @Test
    @Tag("thorough")
    void rareSchedulesMeetTheSpecification() {
        explore(OverQueues.class, 2_500, ">1: <p | <2>p >3<p", ">1: e | <2 | >p");
    }
}
