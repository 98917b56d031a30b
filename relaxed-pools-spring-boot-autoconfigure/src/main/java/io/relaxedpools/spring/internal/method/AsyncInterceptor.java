package io.relaxedpools.spring.internal.method;

import io.relaxedpools.spring.internal.task.AsyncMethod;
import io.relaxedpools.spring.internal.task.ManagedExecutor;
import io.relaxedpools.spring.internal.task.MethodCall;
import io.relaxedpools.spring.internal.task.RelaxedCall;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.core.MethodClassKey;
import org.springframework.core.Ordered;
import org.springframework.core.task.AsyncTaskExecutor;

/**
 * The one place that sees the method and the arguments of an {@code @Async} call. It stands where Spring's interceptor
 * stood, and passes on to that every call whose executor is not ours. The others reach the executor's bean by the same
 * method as they would from Spring, so advice and spies on the bean see them.
 */
final class AsyncInterceptor implements MethodInterceptor, Ordered {
    private final SpringAsync spring;
    private final ConfigurableBeanFactory beans;
    private final Function<Object, @Nullable ManagedExecutor> managedOf;
    /** What each method's calls do, worked out on the first. */
    private final Map<MethodClassKey, MethodInterceptor> routes = new ConcurrentHashMap<>();

    AsyncInterceptor(
            SpringAsync spring, ConfigurableBeanFactory beans, Function<Object, @Nullable ManagedExecutor> managedOf) {
        this.spring = spring;
        this.beans = beans;
        this.managedOf = managedOf;
    }

    @Override
    public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
        Object target = invocation.getThis();
        Class<?> targetClass = target == null ? null : AopUtils.getTargetClass(target);
        MethodClassKey key = new MethodClassKey(invocation.getMethod(), targetClass);
        MethodInterceptor route = routes.get(key);
        if (route == null) {
            // Not computeIfAbsent: finding the executor may create beans, which may make calls of their own.
            route = route(BeanMethod.of(invocation.getMethod(), targetClass));
            routes.put(key, route);
        }
        return route.invoke(invocation);
    }

    /** Throws {@link IllegalStateException} if the method has a {@code @RelaxedTask} that cannot work. */
    MethodInterceptor route(BeanMethod method) {
        TaskOptions options = method.canBeAsync() ? TaskOptions.of(method, beans) : null;
        AsyncTaskExecutor bean = options == null ? spring.executorOf(method.method()) : requireExecutor(method);
        ManagedExecutor executor = bean == null ? null : managedOf.apply(bean);
        if (bean == null || executor == null || !method.canBeAsync()) {
            if (options != null) {
                throw method.misuse("its executor is not a RelaxedTaskExecutor. Name one in @Async, or make the "
                        + "relaxed pool the default executor");
            }
            return spring::invoke;
        }
        Method specific = method.method();
        BiConsumer<Throwable, Object[]> handler =
                method.returnsFuture() ? null : (failure, arguments) -> spring.handle(failure, specific, arguments);
        AsyncMethod async = executor.register(method.name(), handler);
        boolean completable = CompletableFuture.class.isAssignableFrom(specific.getReturnType());
        Submission submission = new Submission(bean, completable, method.returnsFuture());
        if (options == null) {
            return invocation -> submission.submit(new MethodCall(async, invocation));
        }
        boolean advised = AopUtils.isAopProxy(bean);
        return invocation -> {
            RelaxedCall call = new RelaxedCall(async, invocation, options.keyOf(invocation), options.timeout());
            return advised ? executor.calls().expecting(call, () -> submission.submit(call)) : submission.submit(call);
        };
    }

    private @Nullable AsyncTaskExecutor requireExecutor(BeanMethod method) {
        try {
            return spring.executorOf(method.method());
        } catch (BeansException | IllegalArgumentException e) {
            // Without the cause, which Boot's report of a missing bean would show in place of the method's name.
            throw method.misuse("its executor cannot be found: " + e.getMessage());
        }
    }

    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE;
    }

    private record Submission(AsyncTaskExecutor bean, boolean completable, boolean returnsFuture) {
        @Nullable
        Object submit(MethodCall call) {
            Object future = completable ? bean.submitCompletable(call) : bean.submit(call);
            return returnsFuture ? future : null;
        }
    }
}
