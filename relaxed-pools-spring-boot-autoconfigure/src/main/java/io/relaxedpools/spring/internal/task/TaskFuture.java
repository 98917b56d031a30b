package io.relaxedpools.spring.internal.task;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RunnableFuture;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * A submitted task that is its own future, so that one allocation serves for both, and whoever holds the task can
 * settle the future. A task that throws is counted before its future fails.
 *
 * @param <T> the type of the result
 */
interface TaskFuture<T extends @Nullable Object> extends RunnableFuture<T> {

    /** Fails the future on behalf of a decorator, unless it is done. */
    void fail(Throwable failure);

    /** Can be cancelled with an interrupt. */
    final class Plain<T extends @Nullable Object> extends FutureTask<T> implements TaskFuture<T> {
        private final LongAdder failed;

        Plain(Callable<T> task, LongAdder failed) {
            super(task);
            this.failed = failed;
        }

        @Override
        public void run() {
            WorkerThreadFactory.Worker worker = WorkerThreadFactory.enter(this);
            try {
                super.run();
            } finally {
                WorkerThreadFactory.leave(worker);
            }
        }

        @Override
        protected void setException(Throwable failure) {
            if (!isCancelled()) {
                failed.increment();
            }
            super.setException(failure);
        }

        @Override
        public void fail(Throwable failure) {
            super.setException(failure);
        }
    }

    /** Behaves as the result of {@link CompletableFuture#supplyAsync} does. */
    final class Completable<T extends @Nullable Object> extends CompletableFuture<T> implements TaskFuture<T> {
        private final LongAdder failed;
        /** Handed to the worker through the pool; cleared so that a future which is kept does not keep the task. */
        private @Nullable Callable<T> task;

        Completable(Callable<T> task, LongAdder failed) {
            this.task = task;
            this.failed = failed;
        }

        @Override
        public void run() {
            Callable<T> body = task;
            task = null;
            if (body == null || isDone()) {
                return;
            }
            WorkerThreadFactory.Worker worker = WorkerThreadFactory.enter(this);
            try {
                complete(body.call());
            } catch (Throwable failure) {
                failed.increment();
                fail(failure);
            } finally {
                WorkerThreadFactory.leave(worker);
            }
        }

        @Override
        public void fail(Throwable failure) {
            completeExceptionally(failure instanceof CompletionException ? failure : new CompletionException(failure));
        }
    }
}
