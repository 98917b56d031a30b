package io.relaxedpools.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.executor.RelaxedExecutor;
import java.time.Duration;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.LLL_Result;

/** A task comes just as the only worker, which has run another, spins or parks. The task ends the executor. */
@JCStressTest
@Outcome(
        id = ".*, woken, terminated",
        expect = ACCEPTABLE,
        desc = "The worker saw the task, or the submitter saw the worker.")
@Outcome(
        id = ".*, woken, terminated by a spare",
        expect = ACCEPTABLE,
        desc = "A slow signal started a needless worker.")
@Outcome(expect = FORBIDDEN, desc = "The wake-up was lost, or the executor did not terminate.")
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
    public void worker(LLL_Result result) {
        result.r1 = spec.algorithm();
        long start = System.nanoTime();
        threads.runStarted();
        // A worker whose keep-alive ends has a last look, so only the clock shows that nobody woke it.
        result.r2 = System.nanoTime() - start < KEEP_ALIVE.toNanos() ? "woken" : "slept on";
    }

    /** Only now, since a submitter that is still in the store when the worker leaves completes the termination. */
    @Arbiter
    public void end(LLL_Result result) {
        boolean spare = executor.stats().liveWorkers() > 0;
        threads.runStarted();
        result.r3 = !executor.isTerminated() ? "still going" : spare ? "terminated by a spare" : "terminated";
    }
}
