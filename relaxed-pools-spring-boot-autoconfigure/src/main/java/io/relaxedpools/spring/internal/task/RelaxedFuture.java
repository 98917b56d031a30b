package io.relaxedpools.spring.internal.task;

import io.relaxedpools.internal.executor.Deadlines;
import io.relaxedpools.internal.executor.StoppableRun;
import io.relaxedpools.spring.internal.settings.Key;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * The task and the future of a {@link RelaxedCall}, which a timeout or {@code cancel(true)} stops. {@link StoppableRun}
 * picks the one who reports the outcome. It spans only the method, so no interrupt reaches a decorator, a callback or the
 * handler of exceptions.
 *
 * @param <T> the type of the result
 */
final class RelaxedFuture<T extends @Nullable Object> extends TaskFuture.Spinning<T> {
    private final ManagedExecutor executor;
    private final StoppableRun run = new StoppableRun();
    private final long submitted = System.nanoTime();
    private final long timeoutNanos;
    /** Cleared by the winner of the race, so that a future which is kept does not keep the arguments. */
    private volatile @Nullable Work<T> work;

    private volatile @Nullable Future<?> deadline;

    /** @param task the call, or what advice on the executor's bean has made of it */
    private record Work<T extends @Nullable Object>(RelaxedCall call, Callable<T> task) {}

    RelaxedFuture(RelaxedCall call, Callable<T> task, ManagedExecutor executor) {
        super(executor);
        this.executor = executor;
        this.work = new Work<>(call, task);
        this.timeoutNanos = call.timeout == null ? Long.MAX_VALUE : TimeUnit.NANOSECONDS.convert(call.timeout);
    }

    /** Comes before the task is handed over, since that may block, or run it. */
    void startClock(Deadlines deadlines) {
        deadline = deadlines.after(timeoutNanos, this::timeOut);
    }

    /** A task that timed out before it had a place could not give that up then. */
    void accepted() {
        if (run.isDropped()) {
            executor.taskDropped();
        }
    }

    /** Returns whether the task was stopped while it waited, which is known before the future is done. */
    boolean isDropped() {
        return run.isDropped();
    }

    /** Returns whether the task timed out while it waited. */
    boolean isExpired() {
        return run.isDropped() && run.isTimedOut();
    }

    @Override
    public void run() {
        Work<T> mine = work;
        if (isDone()) {
            abandon();
        } else if (deadline != null && System.nanoTime() - submitted >= timeoutNanos) {
            // The timer is late.
            timeOut();
        } else if (mine != null && run.begin()) {
            WorkerThreadFactory.Worker worker = WorkerThreadFactory.enter(this);
            try {
                runBegun(mine);
            } finally {
                WorkerThreadFactory.leave(worker);
            }
        }
    }

    private void runBegun(Work<T> mine) {
        T result;
        try {
            result = mine.task.call();
            if (mine.call.failure != null) {
                throw mine.call.failure;
            }
        } catch (Throwable failure) {
            if (end()) {
                mine.call.countFailure();
                executor.countFailure();
                super.fail(failure);
                mine.call.tellHandler(failure);
            }
            return;
        }
        if (end()) {
            complete(result);
        }
    }

    /** Returns whether the method's own outcome counts. */
    private boolean end() {
        if (run.end()) {
            release();
            return true;
        }
        if (run.isTimedOut()) {
            // Here, and not on the timer: the pool sets its failures against the tasks that its workers have run.
            executor.countFailure();
        }
        return false;
    }

    private void timeOut() {
        Deadlines deadlines = executor.calls().deadlines();
        if (!run.timeOut(deadlines::report)) {
            return;
        }
        RelaxedCall call = Objects.requireNonNull(work).call;
        boolean waited = run.isDropped();
        try {
            release();
            MethodStats stats = call.method.stats();
            if (stats != null) {
                stats.countTimeout();
            }
            if (waited) {
                executor.taskDropped();
            }
        } finally {
            deadlines.report(() -> reportTimeout(call, waited));
        }
    }

    private void reportTimeout(RelaxedCall call, boolean waited) {
        Duration timeout = Objects.requireNonNull(call.timeout);
        TimeoutException failure = new TimeoutException(call.method.name() + " timed out after " + Key.spell(timeout)
                + (waited ? " without having started" : " and was interrupted") + ", on executor '" + executor.name()
                + "'");
        completeExceptionally(failure);
        call.tellHandler(failure);
    }

    /** Without an interrupt, a method that has begun runs on until its end or its timeout. */
    @Override
    public boolean cancel(boolean interrupt) {
        // Stopped first, as the future's callbacks run on this thread and may take long.
        if (!isDone() && (interrupt ? run.cancel() : run.cancelIfWaiting())) {
            try {
                release();
                if (run.isDropped()) {
                    executor.taskCancelled();
                }
            } finally {
                super.cancel(interrupt);
            }
        }
        return super.cancel(interrupt);
    }

    @Override
    public void fail(Throwable failure) {
        abandon();
        super.fail(failure);
    }

    /** For a task that will not run, so that it does not time out as well. */
    void abandon() {
        if (run.cancelIfWaiting()) {
            release();
        }
    }

    private void release() {
        work = null;
        Future<?> pending = deadline;
        if (pending != null) {
            pending.cancel(false);
        }
    }
}
