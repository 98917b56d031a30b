package io.relaxedpools.spring.internal.method;

import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.spring.internal.settings.GroupSettings;
import io.relaxedpools.spring.internal.task.AsyncMethod;
import io.relaxedpools.spring.internal.task.ManagedExecutor;
import io.relaxedpools.spring.internal.task.MethodCall;
import io.relaxedpools.spring.internal.task.RelaxedCall;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.SpringProxy;
import org.springframework.aop.TargetClassAware;
import org.springframework.aop.interceptor.AsyncUncaughtExceptionHandler;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.core.MethodClassKey;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.scheduling.annotation.AnnotationAsyncExecutionInterceptor;

/**
 * Spring's interceptor of {@code @Async}, which also tells our executors the method and the arguments of a call. Every
 * call passes once through Spring's own {@code invoke}, where agents hook in, and reaches the executor's bean as it would
 * without us. The interceptor that Spring made keeps the settings.
 */
final class AsyncInterceptor extends AnnotationAsyncExecutionInterceptor {
    /** Cached, since an {@code instanceof} that fails searches all of a class's interfaces on Java 17. */
    private static final ClassValue<Boolean> IS_PROXY = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return TargetClassAware.class.isAssignableFrom(type) || SpringProxy.class.isAssignableFrom(type);
        }
    };

    private final AnnotationAsyncExecutionInterceptor original;
    private final SpringAsync spring;
    private final ConfigurableBeanFactory beans;
    private final Function<Object, @Nullable ManagedExecutor> managedOf;
    private final UnusedOptions unused;
    private final Supplier<GroupSettings> groups;
    /** What each method's calls do, worked out on the first. */
    private final Map<MethodClassKey, MethodInterceptor> routes = new ConcurrentHashMap<>();

    private final Map<Method, AsyncTaskExecutor> executors = new ConcurrentHashMap<>();

    AsyncInterceptor(
            AnnotationAsyncExecutionInterceptor original,
            SpringAsync spring,
            ConfigurableBeanFactory beans,
            Function<Object, @Nullable ManagedExecutor> managedOf,
            UnusedOptions unused,
            Supplier<GroupSettings> groups) {
        super(null);
        this.original = original;
        this.spring = spring;
        this.beans = beans;
        this.managedOf = managedOf;
        this.unused = unused;
        this.groups = groups;
    }

    @Override
    public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
        Object target = invocation.getThis();
        Class<?> targetClass = target == null ? null : targetClassOf(target);
        MethodClassKey key = new MethodClassKey(invocation.getMethod(), targetClass);
        MethodInterceptor route = routes.get(key);
        if (route == null) {
            // Not computeIfAbsent: finding the executor may create beans, which may make calls of their own.
            route = route(BeanMethod.of(invocation.getMethod(), targetClass));
            routes.put(key, route);
        }
        return route.invoke(invocation);
    }

    private static Class<?> targetClassOf(Object target) {
        return IS_PROXY.get(target.getClass()) ? AopUtils.getTargetClass(target) : target.getClass();
    }

    /** Throws {@link IllegalStateException} if the method has a {@code @RelaxedTask} that is a mistake. */
    MethodInterceptor route(BeanMethod method) {
        TaskOptions options = method.canBeAsync() ? TaskOptions.of(method, beans, groups.get()) : null;
        AsyncTaskExecutor bean = options == null ? determineAsyncExecutor(method.method()) : executorFor(method);
        ManagedExecutor executor = bean == null ? null : managedOf.apply(bean);
        if (executor == null || !method.canBeAsync()) {
            if (options != null) {
                unused.onOtherExecutor(method, options, bean);
            }
            return original;
        }
        return routeTo(executor, method, options == null ? TaskOptions.NONE : options);
    }

    private MethodInterceptor routeTo(ManagedExecutor executor, BeanMethod method, TaskOptions options) {
        String named = options.groupIn(groups.get(), method);
        AsyncMethod async = executor.register(
                method.name(),
                named == null && executor.settings().fair() ? method.name() : named,
                method.returnsFuture() ? null : handlerOf(method));
        MethodInterceptor inherited = super::invoke;
        Engine.Limits limits = options.limitsOf(async);
        Engine.Group group = async.group();
        return invocation -> {
            MethodCall call =
                    options.annotated() || (group != null && group.rules().isTimed())
                            ? new RelaxedCall(
                                    async, invocation, options.keyOf(invocation), options.tenantOf(invocation), limits)
                            : new MethodCall(async, invocation);
            return call.submitThrough(inherited);
        };
    }

    private BiConsumer<Throwable, Object[]> handlerOf(BeanMethod method) {
        return (failure, arguments) -> {
            try {
                handleError(failure, method.method(), arguments);
            } catch (Exception e) {
                logger.warn("The failure of " + method.name() + " could not be reported", e);
            }
        };
    }

    private @Nullable AsyncTaskExecutor executorFor(BeanMethod method) {
        try {
            return determineAsyncExecutor(method.method());
        } catch (BeansException | IllegalArgumentException e) {
            if (unused.isSwitchedOff()) {
                // The first call fails, as it would without us.
                return null;
            }
            // Without the cause, which Boot's report of a missing bean would show in place of the method's name.
            throw method.misuse("its executor cannot be found: " + e.getMessage());
        }
    }

    @Override
    protected @Nullable AsyncTaskExecutor determineAsyncExecutor(Method method) {
        AsyncTaskExecutor executor = executors.get(method);
        if (executor == null) {
            executor = spring.executorOf(original, method);
            if (executor != null) {
                executors.put(method, executor);
            }
        }
        return executor;
    }

    @Override
    protected void handleError(Throwable failure, Method method, @Nullable Object... arguments) throws Exception {
        spring.handleError(original, failure, method, arguments);
    }

    @Override
    public void configure(
            @Nullable Supplier<Executor> executor, @Nullable Supplier<AsyncUncaughtExceptionHandler> handler) {
        original.configure(executor, handler);
    }

    @Override
    public void setExecutor(Executor executor) {
        original.setExecutor(executor);
    }

    @Override
    public void setExceptionHandler(AsyncUncaughtExceptionHandler handler) {
        original.setExceptionHandler(handler);
    }

    @Override
    public void setBeanFactory(BeanFactory factory) {
        original.setBeanFactory(factory);
        executors.clear();
        routes.clear();
    }
}
