package io.relaxedpools.spring.internal.task;

import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.spi.Engine.Style;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Method;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/**
 * One call of an {@code @Async} method, as Spring's interceptor gets it. That wraps it beyond recognition on its way to
 * the executor, so the submitter's thread carries it there, and {@link ManagedExecutor#submit} <em>adopts</em> it. It keeps the method's
 * counts itself, so they hold even if advice on the executor's bean sends it elsewhere.
 *
 * <p>The key and the timeout go to the first {@code Callable} that such advice submits, so it must not submit one of
 * its own first.
 */
public sealed class MethodCall implements MethodInvocation, Engine.Call permits RelaxedCall {
    private static final ThreadLocal<@Nullable MethodCall> SUBMITTING = new ThreadLocal<>();

    final AsyncMethod method;
    final MethodInvocation invocation;
    private final long submitted;
    /** Null until it is adopted. Written before the call is handed to a worker. */
    private @Nullable Style style;

    public MethodCall(AsyncMethod method, MethodInvocation invocation) {
        MethodStats stats = method.stats();
        this.method = method;
        this.invocation = invocation;
        this.submitted = stats == null ? TimingSampler.UNTIMED : stats.timing().stamp();
    }

    public final @Nullable Object submitThrough(MethodInterceptor spring) throws Throwable {
        MethodCall outer = SUBMITTING.get();
        SUBMITTING.set(this);
        try {
            return spring.invoke(this);
        } finally {
            SUBMITTING.set(outer);
        }
    }

    /** Returns the call that a task which is being submitted stands for, if any. */
    static @Nullable MethodCall beingSubmittedTo(ManagedExecutor executor) {
        MethodCall call = SUBMITTING.get();
        // Under caller-runs the method runs inside its own submission, and may make others.
        return call != null && call.style == null && executor.equals(call.method.executor()) ? call : null;
    }

    /** @param task this call, inside whatever Spring and advice on the executor's bean have put around it */
    <T extends @Nullable Object> Engine.Task<T> adopt(Engine engine, Callable<T> task, Style futureStyle) {
        style = futureStyle;
        return engine.newTask(task, this);
    }

    @Override
    public final Style style() {
        return style == null ? Style.FUTURE : style;
    }

    @Override
    public final @Nullable String name() {
        return method.stats() == null ? null : method.name();
    }

    @Override
    public final Engine.@Nullable Group group() {
        return method.group();
    }

    @Override
    public @Nullable Object proceed() throws Throwable {
        try {
            return run();
        } catch (Throwable failure) {
            countFailure();
            if (method.handler() != null) {
                // Otherwise the executor's future counts it for the pool.
                method.executor().engine().countFailure();
            }
            throw failure;
        }
    }

    final void countFailure() {
        MethodStats stats = method.stats();
        if (stats != null) {
            stats.countFailure();
        }
    }

    final @Nullable Object run() throws Throwable {
        MethodStats stats = method.stats();
        if (stats == null) {
            return invoke();
        }
        long started = stats.timing().recordWait(submitted);
        try {
            return invoke();
        } finally {
            stats.timing().recordRun(started);
            stats.countCompletion();
        }
    }

    /** Waits for the method's future here, so that the time and the outcome count. Spring then finds it done. */
    private @Nullable Object invoke() throws Throwable {
        if (!(invocation.proceed() instanceof Future<?> future)) {
            return null;
        }
        Object result = await(future);
        return future instanceof CompletableFuture ? future : CompletableFuture.completedFuture(result);
    }

    @Nullable
    Object await(Future<?> returned) throws InterruptedException, ExecutionException {
        return returned.get();
    }

    @Override
    public final Method getMethod() {
        return invocation.getMethod();
    }

    @Override
    public final @Nullable Object[] getArguments() {
        return invocation.getArguments();
    }

    @Override
    public final @Nullable Object getThis() {
        return invocation.getThis();
    }

    @Override
    public final AccessibleObject getStaticPart() {
        return invocation.getStaticPart();
    }
}
