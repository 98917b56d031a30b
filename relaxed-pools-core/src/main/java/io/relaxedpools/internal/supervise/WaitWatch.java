package io.relaxedpools.internal.supervise;

import io.relaxedpools.internal.backlog.Backlog;
import io.relaxedpools.internal.backlog.FlowSurvey;
import io.relaxedpools.internal.timer.Timer;
import io.relaxedpools.internal.worker.Worker;
import io.relaxedpools.internal.worker.WorkerPool;
import java.util.concurrent.TimeUnit;

/**
 * Knows how long the oldest task has waited. A plain task has no stamp, so the watch counts {@link Arrivals} while tasks find no
 * worker. That would miss a key or a group that stands still while others pass, so their jobs do have stamps.
 *
 * <p>The result is a lower bound. Counts cannot tell which task left, so it levels off if newer tasks expire or are cancelled
 * while older ones stay.
 */
final class WaitWatch extends Watch {
    private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private final WorkerPool pool;
    private final Backlog backlog;
    private final Arrivals arrivals = new Arrivals();
    /** The timer could not start its thread. Only a read tries again, so that submitters do not each pay for a try. */
    private volatile boolean givenUp;

    WaitWatch(Timer timer, WorkerPool pool) {
        super(timer, TICK_NANOS);
        this.pool = pool;
        this.backlog = pool.backlog();
    }

    boolean wantsToHearOfBacklog() {
        return !isArmed() && !givenUp;
    }

    void noteDelay() {
        if (wantsToHearOfBacklog()) {
            try {
                arm();
            } catch (RuntimeException | Error e) {
                givenUp = true;
            }
        }
    }

    @Override
    boolean isNeeded() {
        return !backlog.isEmpty();
    }

    @Override
    void armedChanged() {
        if (!isArmed() && backlog.isEmpty()) {
            arrivals.clear();
        }
        pool.updateCanStart();
    }

    /** In this order, a task that moves on meanwhile is missed, and never counted twice. */
    @Override
    void inspect() {
        long left = ended() + running();
        long waiting = backlog.size();
        arrivals.mark(System.nanoTime(), left, waiting);
    }

    /** In the opposite order, so that neither overstates a wait. */
    long oldestNanos() {
        long now = System.nanoTime();
        if (givenUp) {
            givenUp = false;
            pool.updateCanStart();
        }
        if (backlog.isEmpty()) {
            return 0;
        }
        noteDelay();
        long counted = arrivals.oldestNanos(now, running() + ended());
        return Math.max(counted, new FlowSurvey(backlog).oldestNanos());
    }

    private long ended() {
        return pool.registry().completed()
                + pool.outcomes().expired()
                + backlog.ready().cancelled();
    }

    private long running() {
        return pool.registry().workers().stream().filter(Worker::isRunning).count();
    }
}
