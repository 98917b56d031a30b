package io.relaxedpools.spring.internal.method;

import io.relaxedpools.spring.RelaxedTask;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.Pointcut;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.util.ReflectionUtils;

/** Finds each {@link RelaxedTask} in a bean's class that would have no effect, or would fail the first call. */
final class AnnotationCheck {
    private static final String NOT_ENABLED = "@Async is not enabled. It needs @EnableAsync, in its proxy mode";

    private AnnotationCheck() {}

    /** Throws {@link IllegalStateException} with the method's name and the reason. */
    static void check(Class<?> type, List<InterceptingAdvisor> advisors) {
        if (type.getName().startsWith("org.springframework.")
                || !AnnotationUtils.isCandidateClass(type, RelaxedTask.class)) {
            return;
        }
        boolean onClass = BeanMethod.annotationOf(type).isPresent();
        boolean applied = false;
        for (Method declared : methodsOf(type)) {
            boolean own = new BeanMethod(declared, type).ownAnnotation().isPresent();
            if (!own && !onClass) {
                continue;
            }
            BeanMethod method = BeanMethod.of(declared, type);
            InterceptingAdvisor advisor = advisorOf(declared, type, advisors);
            String obstacle = advisors.isEmpty() ? NOT_ENABLED : obstacle(method, advisor);
            if (obstacle == null && advisor != null) {
                advisor.getAdvice().route(method);
                applied = true;
            } else if (own) {
                throw method.misuse(String.valueOf(obstacle));
            }
        }
        if (onClass && !applied) {
            throw new IllegalStateException("@RelaxedTask cannot apply to " + type.getName() + ": "
                    + (advisors.isEmpty() ? NOT_ENABLED : "it has no @Async method"));
        }
    }

    private static List<Method> methodsOf(Class<?> type) {
        try {
            if (Proxy.isProxyClass(type)) {
                return Arrays.stream(type.getInterfaces())
                        .flatMap(face -> Arrays.stream(face.getMethods()))
                        .toList();
            }
            return List.of(ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS));
        } catch (IllegalStateException e) {
            // A signature names a class that is absent. Spring cannot advise such a bean either.
            return List.of();
        }
    }

    private static @Nullable InterceptingAdvisor advisorOf(
            Method method, Class<?> type, List<InterceptingAdvisor> advisors) {
        for (InterceptingAdvisor advisor : advisors) {
            Pointcut pointcut = advisor.getPointcut();
            if (pointcut.getClassFilter().matches(type)
                    && pointcut.getMethodMatcher().matches(method, type)) {
                return advisor;
            }
        }
        return null;
    }

    private static @Nullable String obstacle(BeanMethod method, @Nullable InterceptingAdvisor advisor) {
        int modifiers = method.method().getModifiers();
        if (advisor == null) {
            return "it is not @Async";
        }
        if (Modifier.isPrivate(modifiers) || Modifier.isStatic(modifiers)) {
            return "it is private or static, so no proxy can make it @Async";
        }
        return method.canBeAsync() ? null : "it must return void, Future or CompletableFuture";
    }
}
