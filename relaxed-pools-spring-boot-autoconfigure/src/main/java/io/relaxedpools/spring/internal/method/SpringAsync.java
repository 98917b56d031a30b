package io.relaxedpools.spring.internal.method;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Objects;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AbstractAdvisingBeanPostProcessor;
import org.springframework.aop.interceptor.AsyncExecutionAspectSupport;
import org.springframework.aop.interceptor.AsyncExecutionInterceptor;
import org.springframework.aot.hint.ExecutableMode;
import org.springframework.aot.hint.ReflectionHints;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.scheduling.annotation.AsyncAnnotationAdvisor;
import org.springframework.scheduling.annotation.AsyncAnnotationBeanPostProcessor;
import org.springframework.util.ReflectionUtils;

/**
 * Spring's own interceptor of {@code @Async}, which still chooses each method's executor and handles its exceptions.
 * Spring makes it and its advisor itself, so three protected members are reached by reflection, all of them here. Only a
 * method's first call and a failure pay for that.
 */
public final class SpringAsync {
    private static final Field ADVISOR = advisorField();
    private static final Method DETERMINE_EXECUTOR = supportMethod("determineAsyncExecutor", Method.class);
    private static final Method HANDLE_ERROR =
            supportMethod("handleError", Throwable.class, Method.class, Object[].class);

    private final AsyncExecutionInterceptor interceptor;

    SpringAsync(AsyncExecutionInterceptor interceptor) {
        this.interceptor = interceptor;
    }

    private static Field advisorField() {
        Field field = Objects.requireNonNull(
                ReflectionUtils.findField(AbstractAdvisingBeanPostProcessor.class, "advisor"),
                "this version of Spring has no AbstractAdvisingBeanPostProcessor.advisor");
        ReflectionUtils.makeAccessible(field);
        return field;
    }

    private static Method supportMethod(String name, Class<?>... parameters) {
        Method method = Objects.requireNonNull(
                ReflectionUtils.findMethod(AsyncExecutionAspectSupport.class, name, parameters),
                "this version of Spring has no AsyncExecutionAspectSupport." + name);
        ReflectionUtils.makeAccessible(method);
        return method;
    }

    /** Declares all the reflection of this package. */
    public static void registerHints(ReflectionHints hints) {
        hints.registerField(ADVISOR)
                .registerMethod(DETERMINE_EXECUTOR, ExecutableMode.INVOKE)
                .registerMethod(HANDLE_ERROR, ExecutableMode.INVOKE);
        KeyExpression.registerHints(hints);
    }

    static @Nullable Object advisorOf(AsyncAnnotationBeanPostProcessor processor) {
        return ReflectionUtils.getField(ADVISOR, processor);
    }

    static void setAdvisor(AsyncAnnotationBeanPostProcessor processor, AsyncAnnotationAdvisor advisor) {
        ReflectionUtils.setField(ADVISOR, processor, advisor);
    }

    @Nullable
    Object invoke(MethodInvocation invocation) throws Throwable {
        return interceptor.invoke(invocation);
    }

    @Nullable
    AsyncTaskExecutor executorOf(Method method) {
        return (AsyncTaskExecutor) ReflectionUtils.invokeMethod(DETERMINE_EXECUTOR, interceptor, method);
    }

    /** For a void method. What the handler throws is logged. */
    void handle(Throwable failure, Method method, Object[] arguments) {
        ReflectionUtils.invokeMethod(HANDLE_ERROR, interceptor, failure, method, arguments);
    }
}
