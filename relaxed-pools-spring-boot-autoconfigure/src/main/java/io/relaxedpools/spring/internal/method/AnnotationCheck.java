package io.relaxedpools.spring.internal.method;

import static io.relaxedpools.spring.internal.task.ManagedExecutor.LOG;

import io.relaxedpools.spring.RelaxedTask;
import io.relaxedpools.spring.internal.settings.GroupSettings;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.Pointcut;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;
import org.springframework.scheduling.annotation.Async;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Finds each {@link RelaxedTask} in a bean's class that would have no effect, or would fail the first call. */
final class AnnotationCheck {
    private static final String ASPECTJ = "org.springframework.scheduling.config.internalAsyncExecutionAspect";

    private final ConfigurableListableBeanFactory beans;
    private final UnusedOptions unused;
    private final Supplier<GroupSettings> groups;
    private final List<InterceptingAdvisor> advisors = new CopyOnWriteArrayList<>();
    /** Why some of Spring's processors of {@code @Async} do not have our interceptor. */
    private volatile @Nullable String whyNotIntercepted;

    AnnotationCheck(ConfigurableListableBeanFactory beans, UnusedOptions unused, Supplier<GroupSettings> groups) {
        this.groups = groups;
        this.beans = beans;
        this.unused = unused;
    }

    void intercepted(InterceptingAdvisor advisor) {
        advisors.add(advisor);
    }

    void notIntercepted(String why) {
        whyNotIntercepted = why;
    }

    /** Throws {@link IllegalStateException} with the method's name and the reason. */
    void check(Class<?> type) {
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
            InterceptingAdvisor advisor = advisorOf(declared, type);
            String obstacle = obstacle(method, advisors.isEmpty() ? mayBeAsync(method, own) : advisor != null);
            if (obstacle == null) {
                apply(method, advisor);
                applied = true;
            } else if (own) {
                throw method.misuse(obstacle);
            }
        }
        if (onClass && !applied && !advisors.isEmpty()) {
            throw new IllegalStateException(
                    "@RelaxedTask cannot apply to " + type.getName() + ": it has no @Async method");
        }
    }

    /** For a method that a group lists. Returns whether it is {@code @Async}. */
    boolean applyIfAsync(Method declared, Class<?> type) {
        BeanMethod method = BeanMethod.of(declared, type);
        InterceptingAdvisor advisor = advisorOf(declared, type);
        boolean async = obstacle(method, advisors.isEmpty() ? mayBeAsync(method, false) : advisor != null) == null;
        if (async) {
            apply(method, advisor);
        }
        return async;
    }

    /** Without an advisor to ask, a method's own annotation is believed: {@code @EnableAsync} may name another. */
    private static boolean mayBeAsync(BeanMethod method, boolean own) {
        return own
                || MergedAnnotations.from(method.method(), SearchStrategy.TYPE_HIERARCHY)
                        .isPresent(Async.class)
                || MergedAnnotations.from(method.owner(), SearchStrategy.TYPE_HIERARCHY)
                        .isPresent(Async.class);
    }

    private void apply(BeanMethod method, @Nullable InterceptingAdvisor advisor) {
        warnIfFinal(method);
        if (advisor != null) {
            advisor.getAdvice().route(method);
            return;
        }
        TaskOptions options = Objects.requireNonNull(TaskOptions.of(method, beans, groups.get()));
        String why = beans.containsBean(ASPECTJ) ? "it needs @EnableAsync in its proxy mode" : whyNotIntercepted;
        if (why == null) {
            unused.withoutAsync(method, options);
        } else {
            unused.notIntercepted(method, options, why);
        }
    }

    /** Spring starts with such a method, and says nothing. A proxy of its interface, if it has one, can still advise it. */
    private static void warnIfFinal(BeanMethod method) {
        if (Modifier.isFinal(method.method().getModifiers())
                && ClassUtils.getInterfaceMethodIfPossible(method.method(), method.owner())
                        .equals(method.method())) {
            LOG.warn(method.name() + " is final, so no proxy can make it @Async: it runs in its caller, without its"
                    + " key, time limits or group. Remove 'final', or in Kotlin add 'open'");
        }
    }

    static List<Method> methodsOf(Class<?> type) {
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

    private @Nullable InterceptingAdvisor advisorOf(Method method, Class<?> type) {
        for (InterceptingAdvisor advisor : advisors) {
            Pointcut pointcut = advisor.getPointcut();
            if (pointcut.getClassFilter().matches(type)
                    && pointcut.getMethodMatcher().matches(method, type)) {
                return advisor;
            }
        }
        return null;
    }

    private static @Nullable String obstacle(BeanMethod method, boolean async) {
        int modifiers = method.method().getModifiers();
        if (!async) {
            return "it is not @Async";
        }
        if (Modifier.isPrivate(modifiers) || Modifier.isStatic(modifiers)) {
            return "it is private or static, so no proxy can make it @Async";
        }
        return method.canBeAsync() ? null : "it must return void, Future or CompletableFuture";
    }
}
