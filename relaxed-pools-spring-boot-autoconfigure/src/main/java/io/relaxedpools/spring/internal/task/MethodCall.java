package io.relaxedpools.spring.internal.task;

import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Method;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/**
 * One call of an {@code @Async} method, as Spring's interceptor gets it. It keeps the method's counts itself, so they hold
 * whatever wraps it on its way to a worker.
 */
public sealed class MethodCall implements MethodInvocation permits RelaxedCall {
    final AsyncMethod method;
    private final MethodInvocation invocation;
    private final long submitted;

    public MethodCall(AsyncMethod method, MethodInvocation invocation) {
        MethodStats stats = method.stats();
        this.method = method;
        this.invocation = invocation;
        this.submitted = stats == null ? TimingSampler.UNTIMED : stats.timing().stamp();
    }

    @Override
    public @Nullable Object proceed() throws Throwable {
        try {
            return run();
        } catch (Throwable failure) {
            countFailure();
            if (method.handler() != null) {
                // Otherwise the executor's future counts it for the pool.
                method.executor().countFailure();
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

    /** Does nothing unless the method is void. */
    final void tellHandler(Throwable failure) {
        BiConsumer<Throwable, Object[]> handler = method.handler();
        if (handler != null) {
            handler.accept(failure, invocation.getArguments());
        }
    }

    final @Nullable Object run() throws Throwable {
        MethodStats stats = method.stats();
        if (stats == null) {
            return invoke();
        }
        RunningMethods running = method.executor().running();
        String outer = running.swap(method.name());
        long started = submitted == TimingSampler.UNTIMED ? 0 : stats.timing().recordWait(submitted);
        try {
            return invoke();
        } finally {
            running.swap(outer);
            if (submitted != TimingSampler.UNTIMED) {
                stats.timing().recordRun(started);
            }
            stats.countCompletion();
        }
    }

    /** Waits for the method's future here, so that the time and the outcome count. Spring then finds it done. */
    private @Nullable Object invoke() throws Throwable {
        if (!(invocation.proceed() instanceof Future<?> future)) {
            return null;
        }
        Object result = future.get();
        return future instanceof CompletableFuture ? future : CompletableFuture.completedFuture(result);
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
