package io.relaxedpools.spring.internal.task;

import java.time.Duration;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** One call of a method with {@code @RelaxedTask}. The executor gives it a {@link RelaxedFuture}. */
public final class RelaxedCall extends MethodCall {
    final @Nullable Object key;
    final @Nullable Duration timeout;

    public RelaxedCall(
            AsyncMethod method, MethodInvocation invocation, @Nullable Object key, @Nullable Duration timeout) {
        super(method, invocation);
        this.key = key;
        this.timeout = timeout;
    }

    /** Reports no failure: only the future knows whether a timeout or a cancellation came first. */
    @Override
    public @Nullable Object call() throws Exception {
        try {
            return proceed();
        } catch (Throwable failure) {
            ReflectionUtils.rethrowException(failure);
            return null;
        }
    }
}
