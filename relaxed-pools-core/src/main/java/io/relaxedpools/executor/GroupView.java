package io.relaxedpools.executor;

import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.timer.Reporters;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** A group with a tenant and a key, if any. It is also the options of each of its tasks. */
record GroupView(
        Engine.Front front,
        Engine.Group group,
        Engine.Limits limits,
        boolean isSprings,
        @Nullable Object tenant,
        @Nullable Object key)
        implements TaskGroup, Engine.Call {

    @Override
    public void execute(Runnable task) {
        Objects.requireNonNull(task, "task");
        if (!group.rules().isTimed() || task instanceof CompletableFuture.AsynchronousCompletionTask) {
            front.execute(task, this);
            return;
        }
        CompletableFuture<?> future = front.submit(Executors.callable(task), new Unseen(this, task));
        if (task instanceof Future<?> own) {
            var unused = future.whenComplete((result, failure) -> {
                if (failure != null) {
                    own.cancel(false);
                }
            });
        }
    }

    @Override
    public <T extends @Nullable Object> CompletableFuture<T> submit(Callable<T> task) {
        return front.submit(Objects.requireNonNull(task, "task"), this);
    }

    @Override
    public TaskGroup forTenant(Object value) {
        return new GroupView(front, group, limits, isSprings, Objects.requireNonNull(value, "tenant"), key);
    }

    @Override
    public TaskGroup forKey(Object value) {
        return new GroupView(front, group, limits, isSprings, tenant, Objects.requireNonNull(value, "key"));
    }

    @Override
    public Engine.Style style() {
        return Engine.Style.INTERRUPTIBLE;
    }

    /** Leaves out the tenant and the key, which may be personal data. */
    @Override
    public String toString() {
        return "TaskGroup[" + group.rules().name() + "]";
    }

    /** The options of a timed task whose future nobody sees. */
    private record Unseen(GroupView view, Runnable task) implements Engine.Call {
        @Override
        public Engine.Style style() {
            return view.style();
        }

        @Override
        public @Nullable Object key() {
            return view.key;
        }

        @Override
        public Engine.Group group() {
            return view.group;
        }

        @Override
        public @Nullable Object tenant() {
            return view.tenant;
        }

        @Override
        public Engine.Limits limits() {
            return view.limits;
        }

        @Override
        public boolean isSprings() {
            return view.isSprings;
        }

        @Override
        public void failed(Throwable failure) {
            Thread own = Thread.currentThread();
            own.getUncaughtExceptionHandler().uncaughtException(own, failure);
        }

        @Override
        public void timedOut(TimeoutException failure) {
            if (!(task instanceof Future)) {
                Reporters.warn("A task ran out of time", failure);
            }
        }
    }
}
