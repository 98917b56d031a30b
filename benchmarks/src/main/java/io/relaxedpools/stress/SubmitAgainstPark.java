package io.relaxedpools.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.RelaxedPool;
import java.util.concurrent.TimeUnit;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LL_Result;

/** An item comes just as its consumer goes to sleep. */
@JCStressTest
@Outcome(id = ".*, woken", expect = ACCEPTABLE, desc = "The consumer saw the item, or the producer saw the consumer.")
@Outcome(expect = FORBIDDEN, desc = "The wake-up was lost.")
@State
public class SubmitAgainstPark {
    private static final long TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(5);

    private final PoolSpec spec = Specs.any();
    private final RelaxedPool<String> pool = RelaxedPool.create(spec);
    private final Race race = new Race();

    public SubmitAgainstPark() {
        // A first item opens a chunk or a segment, so that the next can take the usual path.
        pool.add("first");
        pool.remove();
    }

    @Actor
    public void producer() {
        race.start(200);
        Race.delayNextStore();
        pool.add("item");
    }

    @Actor
    public void consumer(LL_Result result) {
        result.r1 = spec.algorithm();
        race.start(1);
        long start = System.nanoTime();
        try {
            // A poll that times out has a last look, so only the clock shows that nobody woke it.
            String item = pool.poll(TIMEOUT_NANOS, TimeUnit.NANOSECONDS);
            result.r2 = item != null && System.nanoTime() - start < TIMEOUT_NANOS ? "woken" : "slept on";
        } catch (InterruptedException e) {
            result.r2 = "interrupted";
        }
    }
}
