package io.relaxedpools.internal.workstealing;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.relaxedpools.internal.store.Tally;
import io.relaxedpools.stress.Race;
import io.relaxedpools.stress.Takings;
import org.jspecify.annotations.NullMarked;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.L_Result;

/** An owner pushes and pops round a ring of two slots, reusing indices and growing it, while a thief takes the top. */
@JCStressTest
@Outcome(
        id = {"shared", "one took all"},
        expect = ACCEPTABLE,
        desc = "Each item was taken once.")
@Outcome(expect = FORBIDDEN, desc = "An item was lost or doubled.")
@State
@NullMarked
public class PopAgainstSteal {
    private static final int ITEMS = 8;

    private final WorkDeque<Integer> deque = WorkDeque.of(2, 0, new Tally(1));
    private final Takings popped = new Takings();
    private final Takings stolen = new Takings();
    private final Race race = new Race();

    @Actor
    public void owner() {
        race.start(1);
        for (int item = 0; item < ITEMS; item += 2) {
            deque.pushBottom(item);
            deque.pushBottom(item + 1);
            Race.delayNextStore();
            popped.add(deque.popBottom());
        }
    }

    @Actor
    public void thief() {
        race.start(10);
        for (int i = 0; i < ITEMS; i++) {
            stolen.add(deque.popTop());
        }
    }

    @Arbiter
    public void rest(L_Result result) {
        for (int i = 0; i < ITEMS; i++) {
            popped.add(deque.popBottom());
        }
        result.r1 = deque.size() == 0 ? popped.verdict(stolen, ITEMS) : "wrong size";
    }
}
