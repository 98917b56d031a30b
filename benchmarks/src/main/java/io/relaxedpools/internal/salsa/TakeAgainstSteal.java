package io.relaxedpools.internal.salsa;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.relaxedpools.stress.Race;
import io.relaxedpools.stress.Takings;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.NullMarked;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LL_Result;

/**
 * An owner works through a chunk while a thief steals it. The owner's announcement must reach the thief, through the
 * owner's fence or the thief's barrier. A whole poll is too long to fit in the gap, hence the bare chunk.
 */
@NullMarked
public final class TakeAgainstSteal {
    private static final int ITEMS = 12;

    private final Chunk chunk;
    private final Claim claim;
    private final Takings owned = new Takings();
    private final Takings stolen = new Takings();
    private final Race race = new Race();

    private TakeAgainstSteal(ProcessBarrier barrier) {
        chunk = new Chunk(0, ITEMS, null, new Synchronization(barrier));
        Arrays.setAll(chunk.slots, Integer::valueOf);
        claim = Objects.requireNonNull(Claim.acquire(chunk, chunk.claim, null));
        claim.setFenceFree(barrier.breakEven() != ProcessBarrier.NEVER);
    }

    private void take() {
        race.start(1);
        do {
            Race.delayNextStore();
        } while (owned.add(claim.take()));
    }

    private void steal() {
        race.start(40);
        Claim mine = Objects.requireNonNull(Claim.acquire(chunk, claim, null));
        Object first = mine.takeFirst(chunk);
        boolean more = stolen.add(first != null ? first : mine.take());
        while (more) {
            more = stolen.add(mine.take());
        }
    }

    private void judge(LL_Result result) {
        result.r1 = claim.isFenceFree() ? "membarrier" : "full fence";
        result.r2 = owned.verdict(stolen, ITEMS);
    }

    /** The owner fences every take. */
    @JCStressTest
    @Outcome(id = ".*, (shared|one took all)", expect = ACCEPTABLE, desc = "Each item was taken once.")
    @Outcome(expect = FORBIDDEN, desc = "An item was lost or doubled.")
    @State
    public static class Fenced {
        private final TakeAgainstSteal test = new TakeAgainstSteal(ProcessBarrier.NONE);

        @Actor
        public void owner() {
            test.take();
        }

        @Actor
        public void thief() {
            test.steal();
        }

        @Arbiter
        public void judge(LL_Result result) {
            test.judge(result);
        }
    }

    /** The thief calls the system's barrier. The outcome says so if there is none, and the owner fenced instead. */
    @JCStressTest
    @Outcome(id = ".*, (shared|one took all)", expect = ACCEPTABLE, desc = "Each item was taken once.")
    @Outcome(expect = FORBIDDEN, desc = "An item was lost or doubled.")
    @State
    public static class FenceFree {
        private final TakeAgainstSteal test = new TakeAgainstSteal(Membarrier.system());

        @Actor
        public void owner() {
            test.take();
        }

        @Actor
        public void thief() {
            test.steal();
        }

        @Arbiter
        public void judge(LL_Result result) {
            test.judge(result);
        }
    }
}
