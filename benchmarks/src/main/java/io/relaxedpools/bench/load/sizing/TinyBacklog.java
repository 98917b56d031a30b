package io.relaxedpools.bench.load.sizing;

import io.relaxedpools.bench.load.executor.ExecutorLoad;
import io.relaxedpools.bench.load.harness.Completions;
import io.relaxedpools.bench.load.harness.Credits;
import io.relaxedpools.bench.load.harness.Team;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** Tiny tasks in batches. It does without {@link Credits}, which must know how many workers there will be. */
final class TinyBacklog implements Backlog {
    private static final long OUTSTANDING = 16L * Credits.TINY_BATCH;
    private static final long LOOK_NANOS = 200_000;

    private final Completions completions = Completions.withoutCredits();
    private final AtomicLong submitted = new AtomicLong();
    private final List<Thread> feeders = new ArrayList<>();
    private final int submitters;
    private volatile boolean stopping;

    TinyBacklog(int submitters) {
        this.submitters = submitters;
    }

    @Override
    public void start(ExecutorService executor) {
        for (int i = 0; i < submitters; i++) {
            feeders.add(new Thread(() -> feed(executor), "feeder-" + i));
        }
        feeders.forEach(Thread::start);
    }

    private void feed(ExecutorService executor) {
        while (!stopping) {
            if (submitted.get() - completions.total() < OUTSTANDING) {
                submitted.addAndGet(Credits.TINY_BATCH);
                ExecutorLoad.submitTiny(executor, completions, Credits.TINY_BATCH);
            } else {
                LockSupport.parkNanos(LOOK_NANOS);
            }
        }
    }

    @Override
    public long successes() {
        return completions.total();
    }

    @Override
    public long failures() {
        return 0;
    }

    @Override
    public void stop() throws InterruptedException {
        stopping = true;
        for (Thread feeder : feeders) {
            feeder.join();
        }
        completions.await(submitted.get(), Team.PATIENCE_NANOS);
    }
}
