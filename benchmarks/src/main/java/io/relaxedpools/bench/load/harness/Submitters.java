package io.relaxedpools.bench.load.harness;

import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;

/** Threads outside the pool that submit batches as fast as the backlog allows. A round ends with its last task. */
public final class Submitters {
    private final Team team;
    private final Completions completions;
    private final IntConsumer submitBatch;
    private final AtomicLong submitted = new AtomicLong();

    /** @param submitBatch causes exactly one batch of calls to {@link Completions#count} */
    public Submitters(int threads, Completions completions, Runnable submitBatch) {
        this(threads, completions, member -> submitBatch.run());
    }

    /** @param submitBatch does the same, given the submitter's index */
    public Submitters(int threads, Completions completions, IntConsumer submitBatch) {
        this.team = new Team(threads);
        this.completions = completions;
        this.submitBatch = submitBatch;
    }

    public Map<Metric, Double> round(long nanos, Counters counters) throws InterruptedException {
        long before = submitted.get();
        counters.start();
        long start = System.nanoTime();
        team.run(nanos, this::submit);
        completions.await(submitted.get(), Team.PATIENCE_NANOS);
        return counters.finish(submitted.get() - before, System.nanoTime() - start);
    }

    private void submit(int member) {
        long batches = 0;
        do {
            completions.awaitRoomForBatch();
            submitBatch.accept(member);
            batches++;
        } while (team.running());
        submitted.addAndGet(batches * completions.batch());
    }

    public void close() {
        team.close();
    }
}
