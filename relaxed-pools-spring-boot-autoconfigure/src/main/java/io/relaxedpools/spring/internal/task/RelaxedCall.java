package io.relaxedpools.spring.internal.task;

import static java.util.Objects.requireNonNull;

import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.spi.Engine.Style;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.function.BiConsumer;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * One call of a method with {@code @RelaxedTask} or a group's time limit, which a timeout or {@code cancel(true)} stops. Its {@link Engine.Task}
 * decides the outcome, and tells this of it.
 */
public final class RelaxedCall extends MethodCall {
    private final @Nullable Object key;
    private final @Nullable Object tenant;
    private final Engine.@Nullable Limits limits;
    /** Null until it is adopted. Written before the call is handed to a worker. */
    private Engine.@Nullable Task<?> task;

    // Confined to the thread that runs the call.
    private @Nullable Throwable voidFailure;
    private @Nullable StopGuard guard;

    public RelaxedCall(
            AsyncMethod method,
            MethodInvocation invocation,
            @Nullable Object key,
            @Nullable Object tenant,
            Engine.@Nullable Limits limits) {
        super(method, invocation);
        this.key = key;
        this.tenant = tenant;
        this.limits = limits;
    }

    @Override
    <T extends @Nullable Object> Engine.Task<T> adopt(Engine engine, Callable<T> body, Style futureStyle) {
        Engine.Task<T> made = super.adopt(engine, () -> runAdopted(body), Style.INTERRUPTIBLE);
        task = made;
        return made;
    }

    private <T extends @Nullable Object> T runAdopted(Callable<T> body) throws Exception {
        guard = new StopGuard(
                requireNonNull(task),
                method.name(),
                invocation,
                method.executor().shutdown());
        T result = guard.around(body);
        if (voidFailure != null) {
            ReflectionUtils.rethrowException(voidFailure);
        }
        return result;
    }

    /** Tells no handler of a failure: only the task knows whether a timeout or a cancellation came first. */
    @Override
    public @Nullable Object proceed() throws Throwable {
        if (task == null) {
            return super.proceed();
        }
        try {
            return run();
        } catch (Throwable thrown) {
            if (method.handler() == null) {
                throw thrown;
            }
            voidFailure =
                    thrown instanceof ExecutionException && thrown.getCause() != null ? thrown.getCause() : thrown;
            return null;
        }
    }

    /** A pending future is part of the call, and is cancelled with it. Whether that ends its work is up to its maker. */
    @Override
    @Nullable
    Object await(Future<?> returned) throws InterruptedException, ExecutionException {
        Engine.Task<?> own = task;
        if (own == null || returned.isDone()) {
            return returned.get();
        }
        if (guard != null) {
            guard.goOn();
        }
        try {
            // The method may have swallowed the interrupt.
            if (own.isStopped()) {
                throw new CancellationException();
            }
            return returned.get();
        } finally {
            if (!returned.isDone() && own.isStopped()) {
                returned.cancel(true);
            }
        }
    }

    @Override
    public @Nullable Object key() {
        return key;
    }

    @Override
    public @Nullable Object tenant() {
        return tenant;
    }

    @Override
    public Engine.@Nullable Limits limits() {
        return limits;
    }

    @Override
    public void failed(Throwable failure) {
        countFailure();
        tellHandler(voidFailure != null ? voidFailure : failure);
    }

    @Override
    public void countTimeout() {
        MethodStats stats = method.stats();
        if (stats != null) {
            stats.countTimeout();
        }
    }

    @Override
    public void timedOut(TimeoutException failure) {
        tellHandler(failure);
    }

    private void tellHandler(Throwable failure) {
        BiConsumer<Throwable, Object[]> handler = method.handler();
        if (handler != null) {
            handler.accept(failure, invocation.getArguments());
        }
    }
}
