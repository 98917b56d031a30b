package io.relaxedpools.sample.load;

import io.relaxedpools.sample.load.Contender.Started;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * One executor's part of a run. One thread measures it while others read how far it has come.
 *
 * <p>The executor first warms up for about a second. With a service it gets only 0.1 s, so the search of
 * {@code workers: auto} shows in the samples and counts in the result. Every task that was submitted runs before the
 * turn ends or is cancelled, which can take a few seconds.
 */
final class Turn {
    static final int SAMPLES_PER_SECOND = 5;
    private static final long SAMPLE_NANOS = TimeUnit.SECONDS.toNanos(1) / SAMPLES_PER_SECOND;
    private static final int BACKLOG_LOOKS = 20;
    private static final int REHEARSALS = 3;
    private static final long BURST_MILLIS = 100;
    private static final long REST_MILLIS = 250;

    /**
     * One interval.
     *
     * @param medianWaitMillis the wait for a worker, without that for a connection; null if no timed task started
     * @param workers how many tasks the executor lets run at once at the interval's end; under {@code auto}, this
     *     includes the sizes that it only tries
     */
    record Sample(
            double second, double tasksPerSecond, @Nullable Double medianWaitMillis, long backlog, int workers) {}

    /** The rate, waits, backlog and workers of the measured time; the counts of the whole turn. */
    record Result(
            double tasksPerSecond,
            @Nullable Double medianWaitMillis,
            @Nullable Double p99WaitMillis,
            long peakBacklog,
            int medianWorkers,
            long submitted,
            long completed) {}

    record View(
            String executor, List<Sample> samples, @Nullable Result result) {}

    private final Contender contender;
    private final Load load;
    private final CountDownLatch cancelled;
    private final List<Sample> samples = new CopyOnWriteArrayList<>();
    private final Histogram waits = new Histogram(2);
    private long peakBacklog;
    private volatile @Nullable Result result;

    Turn(Contender contender, Load load, CountDownLatch cancelled) {
        this.contender = contender;
        this.load = load;
        this.cancelled = cancelled;
    }

    View view() {
        Result known = result; // Read first: whoever sees the result also sees every sample.
        return new View(contender.name(), List.copyOf(samples), known);
    }

    /** Takes the turn, and returns false if the run was cancelled. */
    boolean take(Work work) throws InterruptedException {
        Started started = contender.starter().get();
        Traffic traffic = new Traffic(started.executor(), load, work);
        double tasksPerSecond;
        try {
            // Tasks that wait leave the JIT compiler its CPU, and a rehearsal would hide the search for a size.
            if (load.service() == null) {
                warmUp(started, work);
            }
            tasksPerSecond = startBurst(traffic) ? measure(traffic, started) : 0;
        } finally {
            try {
                traffic.finish();
            } finally {
                started.stopper().run();
            }
        }
        if (cancelled.getCount() == 0) {
            return false;
        }
        result = new Result(
                tasksPerSecond,
                millis(waits, 50),
                millis(waits, 99),
                peakBacklog,
                medianWorkers(),
                traffic.submitted(),
                traffic.completed());
        return true;
    }

    /** Bursts with rests in between, since the JIT compiler gets next to no CPU while the load runs. */
    private void warmUp(Started started, Work work) throws InterruptedException {
        boolean going = true;
        for (int i = 0; going && i < REHEARSALS; i++) {
            Traffic rehearsal = new Traffic(started.executor(), load, work);
            try {
                going = startBurst(rehearsal);
            } finally {
                rehearsal.finish();
            }
            going &= !cancelled.await(REST_MILLIS, TimeUnit.MILLISECONDS);
        }
    }

    /** Starts the submitters and lets them get going. Returns false if the run was cancelled. */
    private boolean startBurst(Traffic traffic) throws InterruptedException {
        for (int i = 0; i < load.submitters(); i++) {
            traffic.addSubmitter();
        }
        return !cancelled.await(BURST_MILLIS, TimeUnit.MILLISECONDS);
    }

    private record Reading(long nanos, long completed) {

        static Reading of(Traffic traffic) {
            return new Reading(System.nanoTime(), traffic.completed());
        }

        double rateSince(Reading earlier) {
            return (completed - earlier.completed) * 1e9 / Math.max(1, nanos - earlier.nanos);
        }
    }

    private double measure(Traffic traffic, Started started) throws InterruptedException {
        if (load.flood()) {
            traffic.addUrgentSubmitter(started.urgent());
        }
        traffic.takeWaits(); // Those of the warm-up.
        Reading first = Reading.of(traffic);
        Reading last = first;
        for (int tick = 1; tick <= load.seconds() * SAMPLES_PER_SECOND; tick++) {
            // After a late sample, a full-speed catch-up would give intervals too short to mean anything.
            long pause = Math.max(SAMPLE_NANOS / 2, first.nanos() + tick * SAMPLE_NANOS - System.nanoTime());
            long backlog = meanBacklogOver(pause, started);
            if (cancelled.getCount() == 0) {
                break;
            }
            Reading now = Reading.of(traffic);
            Histogram interval = traffic.takeWaits();
            waits.add(interval);
            samples.add(new Sample(
                    (double) tick / SAMPLES_PER_SECOND,
                    now.rateSince(last),
                    millis(interval, 50),
                    backlog,
                    started.workers().getAsInt()));
            last = now;
        }
        return last.rateSince(first);
    }

    // The backlog swings between empty and full many times in an interval, so a single look would show only noise.
    private long meanBacklogOver(long nanos, Started started) throws InterruptedException {
        long start = System.nanoTime();
        long sum = 0;
        for (int look = 1; look <= BACKLOG_LOOKS; look++) {
            if (cancelled.await(start + nanos * look / BACKLOG_LOOKS - System.nanoTime(), TimeUnit.NANOSECONDS)) {
                break;
            }
            long backlog = started.backlog().getAsLong();
            peakBacklog = Math.max(peakBacklog, backlog);
            sum += backlog;
        }
        return sum / BACKLOG_LOOKS;
    }

    private int medianWorkers() {
        int[] sorted = samples.stream().mapToInt(Sample::workers).sorted().toArray();
        return sorted[sorted.length / 2];
    }

    private static @Nullable Double millis(Histogram nanos, double percentile) {
        return nanos.getTotalCount() == 0 ? null : nanos.getValueAtPercentile(percentile) / 1e6;
    }
}
