package io.relaxedpools.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.executor.RelaxedExecutor;
import java.time.Duration;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LL_Result;

/** A task comes just as the only worker, which has run another, spins or parks. The task ends the executor. */
@JCStressTest
@Outcome(id = ".*, woken", expect = ACCEPTABLE, desc = "The worker saw the task, or the submitter saw the worker.")
@Outcome(expect = FORBIDDEN, desc = "The wake-up was lost.")
@State
public class SubmitAgainstIdleWorker {
    private static final Duration KEEP_ALIVE = Duration.ofSeconds(5);

    private final PoolSpec spec = Specs.any();
    private final DeferredThreads threads = new DeferredThreads();
    private final Race race = new Race();
    private final RelaxedExecutor executor = RelaxedExecutor.builder(spec)
            .workers(1)
            .keepAlive(KEEP_ALIVE)
            .threadFactory(threads)
            .build();

    public SubmitAgainstIdleWorker() {
        executor.execute(() -> race.start(1));
    }

    @Actor
    public void submitter() {
        race.start(400);
        Race.delayNextStore();
        executor.execute(executor::shutdown);
    }

    @Actor
    public void worker(LL_Result result) {
        result.r1 = spec.algorithm();
        long start = System.nanoTime();
        threads.runStarted();
        // A worker whose keep-alive ends has a last look, so only the clock shows that nobody woke it.
        result.r2 = executor.isTerminated() && System.nanoTime() - start < KEEP_ALIVE.toNanos() ? "woken" : "slept on";
    }
}
