package io.relaxedpools.spring.internal.task;

import java.time.Duration;
import java.util.concurrent.ExecutionException;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/** One call of a method with {@code @RelaxedTask}. The executor gives it a {@link RelaxedFuture}. */
public final class RelaxedCall extends MethodCall {
    final @Nullable Object key;
    final @Nullable Duration timeout;
    /** Whether a {@link RelaxedFuture} reports the outcome. Written before the call is handed to a worker. */
    boolean adopted;
    /** What a void method threw. Confined to the thread that runs it. */
    @Nullable
    Throwable failure;

    public RelaxedCall(
            AsyncMethod method, MethodInvocation invocation, @Nullable Object key, @Nullable Duration timeout) {
        super(method, invocation);
        this.key = key;
        this.timeout = timeout;
    }

    /** Tells no handler of a failure: only the future knows whether a timeout or a cancellation came first. */
    @Override
    public @Nullable Object proceed() throws Throwable {
        if (!adopted) {
            return super.proceed();
        }
        try {
            return run();
        } catch (Throwable thrown) {
            if (method.handler() == null) {
                throw thrown;
            }
            failure = thrown instanceof ExecutionException && thrown.getCause() != null ? thrown.getCause() : thrown;
            return null;
        }
    }
}
