package io.relaxedpools.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.RelaxedPool;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LL_Result;

/** A consumer sees what the producer wrote to a task before adding it, in a chunk's or segment's first slot or later. */
@JCStressTest
@Outcome(id = ".*, (whole|nothing)", expect = ACCEPTABLE, desc = "Every task taken had its field set.")
@Outcome(expect = FORBIDDEN, desc = "A task arrived before its field.")
@State
public class SafePublication {
    private static final int TASKS = 6;

    private final PoolSpec spec = Specs.any();
    private final RelaxedPool<Task> pool = RelaxedPool.create(spec);
    private final Race race = new Race();

    private static final class Task {
        int field;
    }

    @Actor
    public void producer() {
        race.start(20);
        for (int i = 0; i < TASKS; i++) {
            Task task = new Task();
            task.field = 1;
            pool.add(task);
        }
    }

    @Actor
    public void consumer(LL_Result result) {
        race.start(1);
        result.r1 = spec.algorithm();
        result.r2 = "nothing";
        for (int i = 0; i < 2 * TASKS; i++) {
            Task task = pool.poll();
            if (task != null && task.field == 0) {
                result.r2 = "unset field";
                return;
            } else if (task != null) {
                result.r2 = "whole";
            }
        }
    }
}
