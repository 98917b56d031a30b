package io.relaxedpools.spring.internal.task;

import io.relaxedpools.internal.executor.Deadlines;
import io.relaxedpools.internal.executor.DirectThreadFactory;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Recognises the {@link RelaxedCall}s among one executor's tasks, and submits each with its key and its deadline. */
public final class RelaxedCalls {
    private final ManagedExecutor executor;
    private final WorkerThreadFactory threads;
    /** Made for the first timeout. */
    private volatile @Nullable Deadlines deadlines;
    /** The call that a thread is passing through advice on the bean. Made for the first such call. */
    private volatile @Nullable ThreadLocal<@Nullable RelaxedCall> expected;

    RelaxedCalls(ManagedExecutor executor, WorkerThreadFactory threads) {
        this.executor = executor;
        this.threads = threads;
    }

    /** Makes a submission through a proxy of the bean, whose advice may wrap the call beyond recognition. */
    public @Nullable Object expecting(RelaxedCall call, Supplier<@Nullable Object> submission) {
        ThreadLocal<@Nullable RelaxedCall> calls = expected;
        calls = calls != null ? calls : startExpecting();
        calls.set(call);
        try {
            return submission.get();
        } finally {
            calls.remove();
        }
    }

    private synchronized ThreadLocal<@Nullable RelaxedCall> startExpecting() {
        if (expected == null) {
            expected = new ThreadLocal<>();
        }
        return expected;
    }

    /** Returns the call that a task is, or that advice on the bean has wrapped in it. */
    @Nullable
    RelaxedCall recognise(Callable<?> task) {
        ThreadLocal<@Nullable RelaxedCall> calls = expected;
        RelaxedCall call = calls == null ? null : calls.get();
        if (calls != null && call != null) {
            // Under caller-runs the method runs inside this submission, and may make others.
            calls.remove();
        }
        return task instanceof RelaxedCall itself ? itself : call;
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
