package io.relaxedpools.internal.task;

import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.spi.Engine.Style;
import io.relaxedpools.internal.wait.Parking;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The body of a {@link Job} and the view of its outcome: every future of the executor and of the Spring module. It decides
 * nothing itself. Each method makes a transition of the job, and completes the future if that won.
 *
 * @param <T> the type of the result
 */
public final class JobFuture<T extends @Nullable Object> extends CompletableFuture<T> implements Engine.Task<T> {
    private final Job job = new Job(this);
    private final JobServices services;
    private final Style style;
    private final @Nullable String name;
    private final @Nullable Deadline deadline;

    // Cleared by whoever sets the outcome, so that a future which is kept does not keep the arguments. Plain: any other
    // thread reads them before its own transition, which then fails.
    private @Nullable Callable<T> body;
    private Engine.@Nullable Call call;
    /** Confined to the submitter. */
    private boolean submitted;

    /** The call is null for a task of the executor's own {@code submit}. */
    public JobFuture(Callable<T> body, Engine.@Nullable Call call, JobServices services) {
        this.body = Objects.requireNonNull(body, "task");
        this.call = call;
        this.services = services;
        this.style = call == null ? Style.FUTURE : call.style();
        this.name = call == null ? null : call.name();
        TimeLimits limits = call != null && call.limits() instanceof MethodLimits own ? own.in(call.group()) : null;
        this.deadline = limits == null ? null : new Deadline(limits, services.timer(), job, this::expire);
    }

    /** Returns the job if this is its first submission, and to its own executor. Otherwise it is a task like any other. */
    @SuppressWarnings("ReferenceEquality")
    public @Nullable Job jobFor(JobServices executor) {
        boolean first = !submitted && services == executor;
        submitted |= first;
        return first ? job : null;
    }

    public Job job() {
        return job;
    }

    @Override
    public @Nullable String name() {
        return name;
    }

    @Override
    public CompletableFuture<T> future() {
        return this;
    }

    @Override
    public Runnable entry(Runnable wrapper, boolean decorated) {
        submitted = true;
        job.wrapIn(wrapper, decorated);
        if (deadline != null) {
            deadline.submitted();
        }
        return job;
    }

    @Override
    public boolean withdraw() {
        if (job.cancel(false)) {
            release();
        }
        return !job.isExpired();
    }

    // Running

    @Override
    public void run() {
        Callable<T> task = body;
        Engine.Call observer = call;
        boolean interrupted = Thread.currentThread().isInterrupted();
        if (isDone()) {
            // Its holder may have completed it.
            var unused = withdraw();
        } else if (task != null && (deadline == null || deadline.mayBegin()) && job.begin()) {
            runBegun(task, observer, interrupted);
        }
    }

    private void runBegun(Callable<T> task, Engine.@Nullable Call observer, boolean interrupted) {
        T result;
        try {
            if (deadline != null) {
                deadline.begun();
            }
            result = task.call();
        } catch (Throwable failure) {
            if (end(observer, interrupted)) {
                report(failure, observer);
            }
            return;
        }
        if (end(observer, interrupted)) {
            complete(result);
        }
    }

    /** Returns whether the body's own result counts. */
    private boolean end(Engine.@Nullable Call observer, boolean interruptedBefore) {
        boolean own = job.end();
        if (own) {
            release();
        } else if (interruptedBefore) {
            Thread.currentThread().interrupt();
        }
        if (job.isExpired()) {
            // Here, and not on the timer: the sizing sets failures against the tasks that workers have run.
            services.outcomes().countFailure(observer != null && observer.isSprings());
        }
        if (deadline != null && (own || job.isExpired())) {
            deadline.ended(own);
        }
        return own;
    }

    private void report(Throwable failure, Engine.@Nullable Call observer) {
        try {
            if (style != Style.FUTURE || !isCancelled()) {
                services.outcomes().countFailure(observer != null && observer.isSprings());
            }
            if (observer != null) {
                observer.failed(failure);
            }
        } finally {
            fail(failure);
        }
    }

    void failForDecorator(Throwable failure) {
        var unused = withdraw();
        fail(failure);
    }

    private void fail(Throwable failure) {
        boolean wrapped = style != Style.FUTURE && failure instanceof CompletionException;
        completeExceptionally(wrapped ? failure : new CompletionException(failure));
    }

    private void release() {
        body = null;
        call = null;
        if (deadline != null) {
            deadline.cancel();
        }
    }

    // Stopping

    /** Without an interrupt, a body that has begun runs on until its end or its timeout. */
    @Override
    public boolean cancel(boolean mayInterrupt) {
        if (isDone()) {
            return style != Style.FUTURE && isCancelled();
        }
        boolean interrupt = mayInterrupt && style != Style.COMPLETABLE;
        // The job first, as the future's callbacks run on this thread and may take long.
        if (job.cancel(interrupt)) {
            try {
                release();
                job.interrupt();
            } finally {
                super.cancel(interrupt);
            }
            return isCancelled();
        }
        // It has committed, or is about to report another outcome. Cancelling would promise that it has no effect.
        boolean tooLate = interrupt && style == Style.INTERRUPTIBLE && !job.isStopped();
        return !tooLate && super.cancel(interrupt);
    }

    boolean expireIfFutile(BooleanSupplier othersWait) {
        return deadline != null && deadline.expireIfFutile(othersWait);
    }

    /** Takes the start of the message, which says why. */
    private void expire(String why, boolean evenIfBegun) {
        Engine.Call observer = call;
        if (!job.expire(evenIfBegun) || observer == null) {
            return;
        }
        release();
        observer.countTimeout();
        if (job.hasBegun()) {
            services.reporters().execute(job::interrupt);
        } else {
            services.outcomes().countExpiry();
        }
        services.reporters().execute(() -> {
            TimeoutException failure =
                    new TimeoutException(why + Objects.requireNonNull(deadline).detail());
            completeExceptionally(failure);
            observer.timedOut(failure);
        });
    }

    @Override
    public boolean isStopped() {
        return job.isStopped();
    }

    @Override
    public boolean mayGoOn() {
        if (deadline != null) {
            deadline.expireIfLate();
        }
        return !job.isStopped();
    }

    @Override
    public void lendThread(boolean lend) {
        job.lendThread(lend);
    }

    @Override
    public boolean beginCommit() {
        return mayGoOn() && job.beginCommit();
    }

    @Override
    public void endCommit(boolean committed) {
        if (deadline != null && committed) {
            deadline.committed();
        }
        job.endCommit();
    }

    // Waiting

    @Override
    public T join() {
        services.spinUntilDone(this, Parking.FOREVER);
        return super.join();
    }

    @Override
    public T get() throws InterruptedException, ExecutionException {
        services.spinUntilDone(this, Parking.FOREVER);
        return super.get();
    }

    @Override
    public T get(long timeout, TimeUnit unit) throws InterruptedException, ExecutionException, TimeoutException {
        services.spinUntilDone(this, unit.toNanos(timeout));
        return super.get(timeout, unit);
    }
}
