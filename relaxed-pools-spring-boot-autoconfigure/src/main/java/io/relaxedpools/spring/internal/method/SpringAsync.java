package io.relaxedpools.spring.internal.method;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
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
 * The three protected members of Spring that we reach by reflection. Spring makes its advisor and interceptor itself, and
 * that interceptor still chooses each method's executor and handles its exceptions. Only a method's first call and a
 * failure pay for the reflection.
 */
public final class SpringAsync {
    private final Field advisor;
    private final Method determineExecutor;
    private final Method handleError;

    /** Throws if this version of Spring lacks a member, or keeps it closed. */
    SpringAsync() throws ReflectiveOperationException {
        advisor = AbstractAdvisingBeanPostProcessor.class.getDeclaredField("advisor");
        determineExecutor = AsyncExecutionAspectSupport.class.getDeclaredMethod("determineAsyncExecutor", Method.class);
        handleError = AsyncExecutionAspectSupport.class.getDeclaredMethod(
                "handleError", Throwable.class, Method.class, Object[].class);
        advisor.setAccessible(true);
        determineExecutor.setAccessible(true);
        handleError.setAccessible(true);
    }

    /** Declares all the reflection of this package. */
    public static void registerHints(ReflectionHints hints) {
        KeyExpression.registerHints(hints);
        try {
            SpringAsync members = new SpringAsync();
            hints.registerField(members.advisor)
                    .registerMethod(members.determineExecutor, ExecutableMode.INVOKE)
                    .registerMethod(members.handleError, ExecutableMode.INVOKE);
        } catch (ReflectiveOperationException | RuntimeException e) {
            // The application will run on Spring's own interceptor, and say so.
        }
    }

    @Nullable
    Object advisorOf(AsyncAnnotationBeanPostProcessor processor) throws IllegalAccessException {
        return advisor.get(processor);
    }

    void setAdvisor(AsyncAnnotationBeanPostProcessor processor, AsyncAnnotationAdvisor value)
            throws IllegalAccessException {
        advisor.set(processor, value);
    }

    @Nullable
    AsyncTaskExecutor executorOf(AsyncExecutionInterceptor interceptor, Method method) {
        return (AsyncTaskExecutor) ReflectionUtils.invokeMethod(determineExecutor, interceptor, method);
    }

    void handleError(AsyncExecutionInterceptor interceptor, Throwable failure, Method method, Object[] arguments)
            throws Exception {
        try {
            handleError.invoke(interceptor, failure, method, arguments);
        } catch (InvocationTargetException e) {
            ReflectionUtils.rethrowException(e.getTargetException());
        }
    }
}
