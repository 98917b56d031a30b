package io.relaxedpools.executor;

import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.task.JobFuture;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** Submits the tasks of a group as they are. */
record PlainFront(ExecutorParts parts) implements Engine.Front {
    @Override
    public void execute(Runnable task, Engine.Call call) {
        hand(ExecutorParts.routed(new Job(task), call));
    }

    @Override
    public <T extends @Nullable Object> CompletableFuture<T> submit(Callable<T> body, Engine.Call call) {
        JobFuture<T> future = parts.newFuture(body, call);
        try {
            hand(future.entry(future, false));
        } catch (RuntimeException | Error e) {
            // One that timed out while its submitter was blocked has its outcome already.
            if (future.withdraw() || !(e instanceof RejectedExecutionException)) {
                throw e;
            }
        }
        return future;
    }

    private void hand(Runnable entry) {
        parts.admission.submit(parts.kind.prepare(entry));
    }
}
