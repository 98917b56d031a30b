package io.relaxedpools.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.executor.RelaxedExecutor;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LLL_Result;

/**
 * A task comes just as the executor shuts down, in either way. A real worker would need a third CPU, so the arbiter
 * runs the worker's body afterwards.
 */
@JCStressTest
@Outcome(id = ".*, (ran|rejected|handed back), terminated", expect = ACCEPTABLE, desc = "The task met one fate.")
@Outcome(expect = FORBIDDEN, desc = "The task met no fate or two, or the executor did not terminate.")
@State
public class SubmitAgainstShutdown {
    private final PoolSpec spec = Specs.any();
    private final boolean now = ThreadLocalRandom.current().nextBoolean();
    private final DeferredThreads workers = new DeferredThreads();
    private final Queue<String> fates = new ConcurrentLinkedQueue<>();
    private final Race race = new Race();
    private final RelaxedExecutor executor =
            RelaxedExecutor.builder(spec).workers(1).threadFactory(workers).build();

    @Actor
    public void submitter() {
        race.start(20);
        try {
            executor.execute(() -> fates.add("ran"));
        } catch (RejectedExecutionException e) {
            fates.add("rejected");
        }
    }

    @Actor
    public void closer() {
        race.start(20);
        if (now) {
            executor.shutdownNow().forEach(task -> fates.add("handed back"));
        } else {
            executor.shutdown();
        }
    }

    @Arbiter
    public void worker(LLL_Result result) {
        workers.runStarted();
        result.r1 = spec.algorithm();
        result.r2 = String.join(" and ", fates);
        result.r3 = executor.isTerminated() ? "terminated" : "still going";
    }
}
