package io.relaxedpools.spring.internal.task;

import io.relaxedpools.internal.executor.CancellableTask;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * A submitted task that is its own future, so that one allocation serves for both, and whoever holds the task can
 * settle the future. A task that throws is counted before its future fails.
 *
 * @param <T> the type of the result
 */
interface TaskFuture<T extends @Nullable Object> extends Future<T>, CancellableTask {

    /** Whom a future tells of its fate. */
    interface Owner {
        void countFailure();

        void taskCancelled();

        /** Lets a caller spin for a moment before it parks, if that pays. */
        void spinUntilDone(Future<?> future, long nanos);
    }

    /** Fails the future on behalf of a decorator, unless it is done. */
    void fail(Throwable failure);

    /** Can be cancelled with an interrupt. */
    final class Plain<T extends @Nullable Object> extends FutureTask<T> implements TaskFuture<T> {
        private final Owner owner;
        /** Plain: a canceller that misses it only causes a needless purge. */
        private boolean started;

        Plain(Callable<T> task, Owner owner) {
            super(task);
            this.owner = owner;
        }

        @Override
        public void run() {
            started = true;
            WorkerThreadFactory.Worker worker = WorkerThreadFactory.enter(this);
            try {
                super.run();
            } finally {
                WorkerThreadFactory.leave(worker);
            }
        }

        @Override
        public T get() throws InterruptedException, ExecutionException {
            owner.spinUntilDone(this, Long.MAX_VALUE);
            return super.get();
        }

        @Override
        public T get(long timeout, TimeUnit unit) throws InterruptedException, ExecutionException, TimeoutException {
            owner.spinUntilDone(this, unit.toNanos(timeout));
            return super.get(timeout, unit);
        }

        @Override
        protected void setException(Throwable failure) {
            if (!isCancelled()) {
                owner.countFailure();
            }
            super.setException(failure);
        }

        @Override
        protected void done() {
            if (!started && isCancelled()) {
                owner.taskCancelled();
            }
        }

        @Override
        public void fail(Throwable failure) {
            super.setException(failure);
        }
    }

    /** A {@link CompletableFuture} whose callers spin for a moment before they park. */
    abstract class Spinning<T extends @Nullable Object> extends CompletableFuture<T> implements TaskFuture<T> {
        final Owner owner;

        Spinning(Owner owner) {
            this.owner = owner;
        }

        @Override
        public T join() {
            owner.spinUntilDone(this, Long.MAX_VALUE);
            return super.join();
        }

        @Override
        public T get() throws InterruptedException, ExecutionException {
            owner.spinUntilDone(this, Long.MAX_VALUE);
            return super.get();
        }

        @Override
        public T get(long timeout, TimeUnit unit) throws InterruptedException, ExecutionException, TimeoutException {
            owner.spinUntilDone(this, unit.toNanos(timeout));
            return super.get(timeout, unit);
        }

        @Override
        public void fail(Throwable failure) {
            completeExceptionally(failure instanceof CompletionException ? failure : new CompletionException(failure));
        }
    }

    /** Behaves as the result of {@link CompletableFuture#supplyAsync} does. */
    final class Completable<T extends @Nullable Object> extends Spinning<T> {
        /** Handed to the worker through the pool; cleared so that a future which is kept does not keep the task. */
        private @Nullable Callable<T> task;

        Completable(Callable<T> task, Owner owner) {
            super(owner);
            this.task = task;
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
                owner.countFailure();
                fail(failure);
            } finally {
                WorkerThreadFactory.leave(worker);
            }
        }

        @Override
        public boolean cancel(boolean interrupt) {
            boolean cancelled = super.cancel(interrupt);
            // A race with run() is harmless: either way it does not call a task whose future is done, or already has
            // it.
            if (cancelled && task != null) {
                task = null;
                owner.taskCancelled();
            }
            return cancelled;
        }
    }
}
