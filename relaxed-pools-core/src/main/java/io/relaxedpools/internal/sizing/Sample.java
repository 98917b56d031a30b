package io.relaxedpools.internal.sizing;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The rate of successes that one size allows, and its error, by the method of batch means.
 *
 * <p>A tick counts while calls wait, and until those that were running by then have ended. At other times the rate would
 * be the submitters'. So bursts add up to one sample.
 *
 * <p>A batch lasts until as many calls have ended as run at once, which by Little's law is about the time of one call. In
 * a mix, the quick calls come in bursts between the slow ones, so it also lasts as long as a slow one. The calls that
 * began under the size before are left out.
 *
 * <p>So a doubling takes at least two call times to judge, and a mix can reach the ceiling before its slow calls show
 * harm.
 */
final class Sample {
    static final int FEWEST_BATCHES = 3;

    private static final int MOST_BATCHES = 48;
    private static final long SHORTEST_BATCH_NANOS = 35_000_000;

    /** One call that hung must not keep a batch open for long. */
    private static final long LONGEST_SLOW_CALL_NANOS = 3_000_000_000L;

    private static final int SMALLEST_BATCH = 4;

    /** A few batches that happen to agree prove no more than this. */
    private static final double LEAST_ERROR = 0.007;

    /** Nor do the calls of a single batch, which may all have met the same pause of the JVM. */
    private static final double LEAST_FIRST_ERROR = 0.04;

    /** Stands in for no success at all, whose logarithm could not be compared. */
    private static final double LEAST_RATE = 1e-6;

    /** A change is resolved if a gain in proportion to it would be this many standard errors. */
    private static final double RESOLUTION = 4;

    /** A smaller change than this is not worth a longer sample. */
    private static final double FINEST = 0.05;

    /** Calls that take this much longer have slowed down. */
    private static final double SLOWER = 1.3;

    private final int workers;

    /** The latest ones. */
    private final Deque<Batch> batches = new ArrayDeque<>();

    private Batch total = Batch.NONE;
    private Batch open = Batch.NONE;
    private Batch sinceStart = Batch.NONE;
    private Calls outcomes = Calls.NONE;

    // What is left of the calls from before.
    private long earlierCalls;
    private double earlierNanos;

    // Of the ticks at which calls waited.
    private long waitingNanos;
    private double busyNanos;
    private boolean full;

    // What is left of the calls that ran when the last one waited.
    private long lastCalls;
    private double lastNanos;

    /** Takes how many calls are running, and for how long some of them may go on. */
    Sample(int workers, int running, double nanos) {
        this.workers = workers;
        this.earlierCalls = running;
        this.earlierNanos = nanos;
    }

    /** Returns whether the tick completes a batch. In a hurry, batches do not wait for the slow calls. */
    boolean add(Tick tick, boolean hurry) {
        sinceStart = sinceStart.plus(tick);
        boolean counts = follow(tick);
        if (!isSettled()) {
            earlierCalls -= tick.ended().count();
            earlierNanos -= tick.nanos() == 0 ? earlierNanos : tick.nanos();
            return false;
        }
        outcomes = outcomes.plus(tick.ended());
        if (!counts) {
            return false;
        }
        open = open.plus(tick);
        if (open.nanos() < Math.max(SHORTEST_BATCH_NANOS, hurry ? 0 : slowCallNanos())
                || open.ended().count() < Math.max(Math.min(workers, concurrency()), SMALLEST_BATCH)
                || tick.ended().count() == 0
                || hasOnlyQuickFailures()) {
            return false;
        }
        batches.addLast(open);
        if (batches.size() > MOST_BATCHES) {
            batches.removeFirst();
        }
        open = Batch.NONE;
        total = latest(batches.size());
        return true;
    }

    /** Failures can fill a batch while the calls that will succeed still run. */
    private boolean hasOnlyQuickFailures() {
        return open.ended().succeeded() < Math.max(Math.min(workers, concurrency()), SMALLEST_BATCH)
                && open.ended().nanos() < 0.6 * open.workerNanos()
                && open.nanos() < LONGEST_SLOW_CALL_NANOS;
    }

    /** Returns whether the tick counts. */
    private boolean follow(Tick tick) {
        if (tick.waiting()) {
            waitingNanos += tick.nanos();
            busyNanos += (double) tick.nanos() * Math.min(workers, tick.running());
            full |= tick.running() >= workers;
            lastCalls = tick.running();
            lastNanos = Math.max(Tick.PERIOD_NANOS, 2 * sinceStart.ended().typicalNanos());
            return true;
        }
        boolean counts = awaitsCalls() && tick.nanos() > 0;
        lastCalls = counts && tick.running() > 0 ? lastCalls - tick.ended().count() : 0;
        lastNanos -= tick.nanos();
        return counts;
    }

    /** Returns whether it wants ticks although no call waits. */
    boolean awaitsCalls() {
        return lastCalls > 0 && lastNanos > 0;
    }

    boolean isSettled() {
        return earlierCalls <= 0 && earlierNanos <= 0;
    }

    private double slowCallNanos() {
        return Math.min(LONGEST_SLOW_CALL_NANOS, sinceStart.ended().typicalNanos());
    }

    int workers() {
        return workers;
    }

    /** Returns how many calls ran while others waited. Keys or another limit can keep that below the size. */
    double concurrency() {
        return busyNanos / Math.max(1, waitingNanos);
    }

    /** Returns whether its calls take longer than the other's, and so much that clearly fewer have succeeded so far. */
    boolean fallsBehind(Sample other) {
        double error = Math.hypot(other.estimateError(), 0.7 / Math.sqrt(expectedAs(other)));
        return shareOf(other) < Math.exp(-FINEST - RESOLUTION * error)
                && sinceStart.ended().meanNanos() > SLOWER * other.total.ended().meanNanos();
    }

    /** Returns its successes so far over the other's in the same time. Calls that end in step may all be about to. */
    double shareOf(Sample other) {
        return (sinceStart.ended().succeeded() + other.concurrency()) / expectedAs(other);
    }

    private double expectedAs(Sample other) {
        return other.estimate() * waitingNanos / 1e9;
    }

    /** Returns whether it was too short to show the rate of a mix such as this. */
    boolean missed(Calls calls) {
        return calls.areMixed() && calls.failureShare() < 0.1 && total.nanos() < FEWEST_BATCHES * calls.typicalNanos();
    }

    /** Returns whether the slow ones among these calls are known to be slower than its own. */
    boolean hadQuickerThan(Calls calls) {
        Calls own = sinceStart.ended();
        return own.areMixed() && calls.typicalNanos() > SLOWER * own.typicalNanos();
    }

    /** Returns whether the size itself has held calls back. */
    boolean wasFull() {
        return full;
    }

    int batches() {
        return batches.size();
    }

    /** Returns all that was added. */
    Batch sinceStart() {
        return sinceStart;
    }

    /** Returns all calls that began under this size, whether or not others waited. */
    Calls outcomes() {
        return outcomes;
    }

    Batch total() {
        return total;
    }

    Batch latest(int count) {
        Batch sum = Batch.NONE;
        int skipped = batches.size() - count;
        for (Batch batch : batches) {
            sum = skipped-- > 0 ? sum : sum.plus(batch);
        }
        return sum;
    }

    /** Returns the successes a second. */
    double rate() {
        return rateOf(total);
    }

    static double rateOf(Batch span) {
        return Math.max(LEAST_RATE, span.ended().succeeded() * 1e9 / Math.max(1, span.nanos()));
    }

    /** Returns the rate by Little's law and the run times of the calls, which one batch can tell if they are alike. */
    double firstRate() {
        return Math.max(
                LEAST_RATE,
                rate() * total.workerNanos() / Math.max(1, total.ended().nanos()));
    }

    double estimateError() {
        return batches.size() < FEWEST_BATCHES ? firstError() : error();
    }

    /** Returns the rate. Of few batches it is the lesser, as calls that never end inflate the first. */
    double estimate() {
        return batches.size() < FEWEST_BATCHES ? Math.min(firstRate(), rate()) : rate();
    }

    double firstError() {
        Calls ended = total.ended();
        // So few may all have missed what is rare.
        return Math.max(Math.max(LEAST_FIRST_ERROR, 1.0 / ended.count()), ended.error());
    }

    /** Returns whether it is precise enough to show a change of size by this factor, or as precise as it gets. */
    boolean resolves(double factor) {
        if (total.nanos() < FEWEST_BATCHES * slowCallNanos()) {
            return false;
        }
        return batches.size() == MOST_BATCHES
                || (batches.size() >= FEWEST_BATCHES
                        && error() * RESOLUTION < Math.max(FINEST, Math.abs(Math.log(factor))));
    }

    /** Returns the error of one batch, and at least what chance gives for its number of calls. */
    double batchError() {
        double byChance = Math.sqrt((double) batches.size() / total.ended().count());
        return Math.max(byChance, error() * Math.sqrt(batches.size()));
    }

    /** Returns the standard error of the rate, as a share of it. */
    double error() {
        int count = batches.size();
        long succeeded = Math.max(1, total.ended().succeeded());
        if (count < FEWEST_BATCHES) {
            return 1 / Math.sqrt((double) succeeded);
        }
        double perNano = total.ended().succeeded() / (double) total.nanos();
        double squares = 0;
        for (Batch batch : batches) {
            double residual = batch.ended().succeeded() - perNano * batch.nanos();
            squares += residual * residual;
        }
        // Two fewer, not one: this gives the variance of Student's t for so few batches, roughly.
        return Math.max(LEAST_ERROR, Math.sqrt(squares * count / (count - 2)) / succeeded);
    }
}
