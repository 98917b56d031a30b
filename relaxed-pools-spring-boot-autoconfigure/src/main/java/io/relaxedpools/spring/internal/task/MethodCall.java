package io.relaxedpools.spring.internal.task;

import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * One call of an {@code @Async} method. It does what Spring's own task would, and keeps the method's counts itself, so
 * they hold whatever wraps it on its way to a worker.
 */
public sealed class MethodCall implements Callable<@Nullable Object> permits RelaxedCall {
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
    public @Nullable Object call() throws Exception {
        try {
            return proceed();
        } catch (Throwable failure) {
            countFailure();
            if (method.handler() == null) {
                // The executor's future counts it for the pool.
                ReflectionUtils.rethrowException(failure);
            }
            method.executor().countFailure();
            tellHandler(failure);
            return null;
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

    final @Nullable Object proceed() throws Throwable {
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

    private @Nullable Object invoke() throws Throwable {
        try {
            return invocation.proceed() instanceof Future<?> future ? future.get() : null;
        } catch (ExecutionException e) {
            Throwable cause = e.getCause();
            throw cause != null ? cause : e;
        }
    }
}
