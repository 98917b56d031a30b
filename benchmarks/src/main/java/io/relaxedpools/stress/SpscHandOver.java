package io.relaxedpools.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.relaxedpools.SpscQueue;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.L_Result;

/** A ring of two slots goes round: items arrive whole and in order, and freeing a slot never wipes its next item. */
@JCStressTest
@Outcome(id = "in order", expect = ACCEPTABLE, desc = "Every accepted item came out whole, once and in order.")
@Outcome(expect = FORBIDDEN, desc = "An item was lost, repeated, reordered or not yet written.")
@State
public class SpscHandOver {
    private static final int ATTEMPTS = 16;

    private final SpscQueue<int[]> queue = new SpscQueue<>(2);
    private final Race race = new Race();
    private int accepted;
    private int taken;
    private boolean wrong;

    @Actor
    public void producer() {
        race.start(4);
        for (int i = 0; i < ATTEMPTS; i++) {
            if (queue.offer(new int[] {accepted + 1})) {
                accepted++;
            } else {
                Thread.onSpinWait();
            }
        }
    }

    @Actor
    public void consumer() {
        race.start(4);
        consume();
    }

    @Arbiter
    public void rest(L_Result result) {
        consume();
        result.r1 = wrong ? "wrong item" : taken == accepted && queue.isEmpty() ? "in order" : "wrong count";
    }

    private void consume() {
        for (int i = 0; i < ATTEMPTS; i++) {
            int[] item = queue.poll();
            if (item == null) {
                Thread.onSpinWait();
            } else {
                taken++;
                wrong |= item[0] != taken;
            }
        }
    }
}
