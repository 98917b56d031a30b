package io.relaxedpools.bench.load.sharing;

import io.relaxedpools.bench.load.harness.Statistics;
import io.relaxedpools.bench.load.sizing.Services;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;

/** The calls of one method, which sleep, and the times of each. */
final class Calls {
    private final Executor way;
    private final long nanos;
    private final Queue<Call> calls = new ConcurrentLinkedQueue<>();

    /** A time that has not come is {@link Long#MAX_VALUE}. */
    private static final class Call {
        final long submitted = System.nanoTime();
        volatile long started = Long.MAX_VALUE;
        volatile long ended = Long.MAX_VALUE;
    }

    Calls(Executor way, long millis) {
        this.way = way;
        this.nanos = TimeUnit.MILLISECONDS.toNanos(millis);
    }

    Calls submit(int count) {
        for (int i = 0; i < count; i++) {
            Call call = new Call();
            calls.add(call);
            try {
                way.execute(() -> {
                    call.started = System.nanoTime();
                    try {
                        Services.pause(nanos);
                    } catch (InterruptedException e) {
                        Thread.currentThread().interrupt();
                    }
                    call.ended = System.nanoTime();
                });
            } catch (RejectedExecutionException e) {
                // It never starts.
            }
        }
        return this;
    }

    /** Submits calls at random moments, the same for every contender, and returns at the given time. */
    void arrive(double perSecond, long until) throws InterruptedException {
        SplittableRandom random = new SplittableRandom(1);
        for (long due = System.nanoTime(); due < until; due += (long) (1e9 / perSecond * random.nextExponential())) {
            Services.pause(due - System.nanoTime());
            submit(1);
        }
        Services.pause(until - System.nanoTime());
    }

    /** A call that has not started counts with its wait so far. */
    double p99WaitMillis() {
        long now = System.nanoTime();
        long[] waits = calls.stream()
                .mapToLong(call -> Math.min(call.started, now) - call.submitted)
                .sorted()
                .toArray();
        return Statistics.percentile(waits, 99) / 1e6;
    }

    /** Returns how many workers were, on average, in calls that had waited no longer than given. */
    double workers(long from, long to, long mostWait) {
        return calls.stream()
                        .filter(call -> call.started < to && call.started - call.submitted <= mostWait)
                        .mapToDouble(call -> Math.max(0, Math.min(call.ended, to) - Math.max(call.started, from)))
                        .sum()
                / (to - from);
    }

    double workers(long from, long to) {
        return workers(from, to, Long.MAX_VALUE);
    }

    List<Long> starts(long from, long to) {
        LongStream starts = calls.stream().mapToLong(call -> call.started);
        return starts.filter(time -> time >= from && time < to).sorted().boxed().toList();
    }
}
