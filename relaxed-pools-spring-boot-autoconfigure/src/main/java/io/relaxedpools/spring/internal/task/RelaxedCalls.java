package io.relaxedpools.spring.internal.task;

import io.relaxedpools.internal.executor.Deadlines;
import io.relaxedpools.internal.executor.DirectThreadFactory;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import org.aopalliance.intercept.MethodInterceptor;
import org.jspecify.annotations.Nullable;

/** Recognises the {@link RelaxedCall}s among one executor's tasks, and submits each with its key and its deadline. */
public final class RelaxedCalls {
    /** The call that a thread is passing through Spring's interceptor, which wraps it beyond recognition. */
    private static final ThreadLocal<@Nullable RelaxedCall> SUBMITTING = new ThreadLocal<>();

    private final ManagedExecutor executor;
    private final WorkerThreadFactory threads;
    /** Made for the first timeout. */
    private volatile @Nullable Deadlines deadlines;

    RelaxedCalls(ManagedExecutor executor, WorkerThreadFactory threads) {
        this.executor = executor;
        this.threads = threads;
    }

    public static @Nullable Object submitting(RelaxedCall call, MethodInterceptor spring) throws Throwable {
        RelaxedCall outer = SUBMITTING.get();
        SUBMITTING.set(call);
        try {
            return spring.invoke(call);
        } finally {
            SUBMITTING.set(outer);
        }
    }

    /** Returns the call that the task being submitted stands for, if any. */
    @Nullable
    RelaxedCall recognise() {
        RelaxedCall call = SUBMITTING.get();
        // Under caller-runs the method runs inside its own submission, and may make others.
        if (call == null || call.adopted || !executor.equals(call.method.executor())) {
            return null;
        }
        call.adopted = true;
        return call;
    }

    <T> CompletableFuture<T> submit(RelaxedCall call, Callable<T> task) {
        RelaxedFuture<T> future = new RelaxedFuture<>(call, task, executor);
        if (call.timeout != null) {
            try {
                future.startClock(deadlines());
            } catch (RejectedExecutionException e) {
                throw executor.rejection(e);
            }
        }
        try {
            (call.key == null ? executor : executor.forKey(call.key)).execute(future);
        } catch (RuntimeException | Error e) {
            future.abandon();
            if (e instanceof RejectedExecutionException && future.isExpired()) {
                // It timed out while its submitter was blocked, and a call has one outcome.
                return future;
            }
            throw e;
        }
        future.accepted();
        return future;
    }

    Deadlines deadlines() {
        Deadlines made = deadlines;
        return made != null ? made : startDeadlines();
    }

    private synchronized Deadlines startDeadlines() {
        if (deadlines == null) {
            DirectThreadFactory reporters = body -> threads.newDaemon("timed-out", body);
            deadlines = new Deadlines(body -> threads.newDaemon("timeouts", body), reporters);
        }
        return deadlines;
    }

    void close() {
        Deadlines made = deadlines;
        if (made != null) {
            made.close();
        }
    }
}
