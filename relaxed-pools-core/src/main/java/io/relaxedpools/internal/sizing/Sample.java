package io.relaxedpools.internal.sizing;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The rate of successes with one number of workers, and its error, by the method of batch means.
 *
 * <p>A batch lasts until as many tasks have ended as there are workers, which by Little's law is about the time of one
 * task. So a sample takes as long as the tasks need, and workers that finish in step do not look like noise. In a
 * mix, the quick tasks come in bursts between the slow ones, so a batch also lasts as long as a slow one. The first
 * batch is dropped, as its tasks began under another size.
 */
final class Sample {
    static final int FEWEST_BATCHES = 3;
    static final int MOST_BATCHES = 48;

    private static final long SHORTEST_BATCH_NANOS = 35_000_000;

    /** Workers that are stuck must not keep a batch open for ever. */
    private static final long LONGEST_SLOW_TASK_NANOS = 3_000_000_000L;

    private static final int SMALLEST_BATCH = 4;

    /** A few batches that happen to agree prove no more than this. */
    private static final double LEAST_ERROR = 0.007;

    /** Stands in for no success at all, whose logarithm could not be compared. */
    private static final double LEAST_RATE = 1e-6;

    /** A change is resolved if a gain in proportion to it would be this many standard errors. */
    private static final double RESOLUTION = 4;

    /** A smaller change than this is not worth a longer sample. */
    private static final double FINEST = 0.05;

    private final int workers;

    /** The latest ones. */
    private final Deque<Tick> batches = new ArrayDeque<>();

    private Tick open = Tick.NONE;
    private Tick sinceStart = Tick.NONE;
    private boolean settled;

    Sample(int workers) {
        this.workers = workers;
    }

    /** Returns whether the tick completes a batch that counts. In a hurry, batches do not wait for the slow tasks. */
    boolean add(Tick tick, boolean hurry) {
        open = open.plus(tick);
        sinceStart = sinceStart.plus(tick);
        if (open.nanos() < Math.max(SHORTEST_BATCH_NANOS, hurry ? 0 : slowTaskNanos())
                || open.completed() < Math.max(workers, SMALLEST_BATCH)
                || tick.completed() == 0) {
            return false;
        }
        boolean counts = settled;
        if (counts) {
            batches.addLast(open);
        }
        if (batches.size() > MOST_BATCHES) {
            batches.removeFirst();
        }
        settled = true;
        open = Tick.NONE;
        return counts;
    }

    /** Returns how long those tasks take in which the workers spend most of their time. */
    private double slowTaskNanos() {
        return Math.min(LONGEST_SLOW_TASK_NANOS, 2 * sinceStart.ageNanos());
    }

    int workers() {
        return workers;
    }

    int batches() {
        return batches.size();
    }

    /** Returns all that was added, the first batch and the open one included. */
    Tick sinceStart() {
        return sinceStart;
    }

    Tick total() {
        return latest(batches.size());
    }

    Tick latest(int count) {
        Tick sum = Tick.NONE;
        int skipped = batches.size() - count;
        for (Tick batch : batches) {
            sum = skipped-- > 0 ? sum : sum.plus(batch);
        }
        return sum;
    }

    /** Returns the successes a second. */
    double rate() {
        return rateOf(total());
    }

    static double rateOf(Tick span) {
        return Math.max(LEAST_RATE, span.succeeded() * 1e9 / span.nanos());
    }

    /** Returns whether it is precise enough to show a change of size by this factor, or as precise as it gets. */
    boolean resolves(double factor) {
        if (total().nanos() < FEWEST_BATCHES * slowTaskNanos()) {
            return false;
        }
        return batches.size() == MOST_BATCHES
                || (batches.size() >= FEWEST_BATCHES
                        && error() * RESOLUTION < Math.max(FINEST, Math.abs(Math.log(factor))));
    }

    /** Returns the error of one batch, and at least what chance gives for its number of tasks. */
    double batchError() {
        double byChance = Math.sqrt((double) batches.size() / total().completed());
        return Math.max(byChance, error() * Math.sqrt(batches.size()));
    }

    /** Returns the standard error of the rate, as a share of it. */
    double error() {
        Tick total = total();
        double squares = 0;
        for (Tick batch : batches) {
            double residual = batch.succeeded() - (double) total.succeeded() * batch.nanos() / total.nanos();
            squares += residual * residual;
        }
        // Two fewer, not one: this gives the variance of Student's t for so few batches, roughly.
        int count = batches.size();
        return Math.max(LEAST_ERROR, Math.sqrt(squares * count / (count - 2)) / Math.max(1, total.succeeded()));
    }
}
