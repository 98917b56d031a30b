package io.relaxedpools.executor;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The way into one group of an executor. Groups share the workers' time by their weights, and a group's tenants share its
 * time equally. A task that a limit holds back waits without a thread.
 *
 * <pre>{@code
 * TaskGroup mail = executor.group(GroupSpec.of("mail").withConcurrency(4));
 * mail.forTenant(shop).forKey(customer).execute(task);
 * }</pre>
 *
 * <p>Views are cheap and thread-safe, and need not be kept. Not meant to be implemented by users; later releases may add
 * methods.
 */
public interface TaskGroup extends Executor {

    /**
     * Runs the task, as {@link RelaxedExecutor#execute} does. If it runs out of the group's time, a task that is a {@code
     * Future} is cancelled, and of any other a warning is logged. {@code shutdownNow()} hands such a task back inside a
     * future.
     *
     * <p>The group's time limits do not apply to a stage of a {@link CompletableFuture}, which would never complete.
     */
    @Override
    void execute(Runnable task);

    /**
     * Runs the task, and returns its future. That fails with a {@code TimeoutException} if the task runs out of the group's
     * time. Its {@code cancel(true)} interrupts the task.
     */
    <T extends @Nullable Object> CompletableFuture<T> submit(Callable<T> task);

    /**
     * Returns a view whose tasks are the given tenant's, together with those of any equal one in this group.
     *
     * @param tenant must not change in {@code equals} while it has tasks
     */
    TaskGroup forTenant(Object tenant);

    /** Returns a view whose tasks keep the order of {@link RelaxedExecutor#forKey}, across all groups and tenants. */
    TaskGroup forKey(Object key);
}
