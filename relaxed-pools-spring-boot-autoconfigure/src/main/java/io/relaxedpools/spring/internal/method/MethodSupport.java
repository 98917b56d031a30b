package io.relaxedpools.spring.internal.method;

import io.relaxedpools.spring.internal.settings.GroupSettings;
import io.relaxedpools.spring.internal.task.ManagedExecutor;
import java.lang.reflect.Modifier;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopInfrastructureBean;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.PriorityOrdered;
import org.springframework.scheduling.annotation.AnnotationAsyncExecutionInterceptor;
import org.springframework.scheduling.annotation.AsyncAnnotationAdvisor;
import org.springframework.scheduling.annotation.AsyncAnnotationBeanPostProcessor;
import org.springframework.util.ClassUtils;

/**
 * Puts {@link AsyncInterceptor} into Spring's processor of {@code @Async} before that advises any bean, and has the
 * class of every bean checked. The checks wait until the singletons exist, as they need the executors.
 */
public final class MethodSupport implements BeanPostProcessor, SmartInitializingSingleton, PriorityOrdered {
    private final ConfigurableListableBeanFactory beans;
    private final Function<Object, @Nullable ManagedExecutor> managedOf;
    private final UnusedOptions unused;
    private final AnnotationCheck annotations;
    private final Supplier<GroupSettings> groups;
    private final PatternCheck patterns;
    private final Set<Class<?>> unchecked = ConcurrentHashMap.newKeySet();
    private final Set<Class<?>> passed = ConcurrentHashMap.newKeySet();
    private volatile boolean started;
    private volatile boolean warnedOfReflection;

    /** Takes a function that looks behind an executor's bean, and returns null unless it is one of ours. */
    public MethodSupport(
            ConfigurableListableBeanFactory beans,
            Function<Object, @Nullable ManagedExecutor> managedOf,
            boolean enabled,
            Supplier<GroupSettings> groups) {
        this.beans = beans;
        this.managedOf = managedOf;
        this.unused = new UnusedOptions(!enabled);
        this.annotations = new AnnotationCheck(beans, unused, groups);
        this.groups = groups;
        this.patterns = new PatternCheck(groups, annotations);
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean instanceof AsyncAnnotationBeanPostProcessor processor) {
            intercept(processor);
        } else if (!(bean instanceof AopInfrastructureBean)) {
            Class<?> type = ClassUtils.getUserClass(bean);
            if (started) {
                check(type);
                unused.warn();
            } else {
                unchecked.add(type);
            }
        }
        return bean;
    }

    private void intercept(AsyncAnnotationBeanPostProcessor processor) {
        try {
            replaceAdvisor(processor, new SpringAsync());
        } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
            String why =
                    "this version of Spring does not let Relaxed Pools extend its interceptor of @Async (" + e + ")";
            annotations.notIntercepted(why);
            if (!warnedOfReflection) {
                warnedOfReflection = true;
                ManagedExecutor.LOG.warn("@Async methods have no meters of their own, as " + why);
            }
        }
    }

    /** A subclass of Spring's advisor is somebody's choice, and stays. */
    private void replaceAdvisor(AsyncAnnotationBeanPostProcessor processor, SpringAsync spring)
            throws IllegalAccessException {
        if (spring.advisorOf(processor) instanceof AsyncAnnotationAdvisor original
                && original.getClass() == AsyncAnnotationAdvisor.class
                && original.getAdvice() instanceof AnnotationAsyncExecutionInterceptor advice) {
            AsyncInterceptor interceptor = new AsyncInterceptor(advice, spring, beans, managedOf, unused, groups);
            InterceptingAdvisor advisor = new InterceptingAdvisor(original.getPointcut(), interceptor);
            spring.setAdvisor(processor, advisor);
            annotations.intercepted(advisor);
        } else {
            annotations.notIntercepted("the application has its own advisor for @Async");
        }
    }

    @Override
    public void afterSingletonsInstantiated() {
        started = true;
        for (String name : beans.getBeanDefinitionNames()) {
            if (!beans.containsSingleton(name) && !beans.getBeanDefinition(name).isAbstract()) {
                checkAhead(name);
            }
        }
        unchecked.forEach(this::check);
        unchecked.clear();
        patterns.warnOfUnmatched();
        unused.warn();
    }

    /** For a lazy or scoped bean. If its definition tells no class, it is checked when it is created. */
    private void checkAhead(String name) {
        Class<?> type;
        try {
            type = beans.getType(name, false);
        } catch (BeansException e) {
            // A bean that cannot be made fails when it is asked for, as it would without us.
            return;
        }
        if (type != null && !Modifier.isAbstract(type.getModifiers())) {
            check(ClassUtils.getUserClass(type));
        }
    }

    private void check(Class<?> type) {
        if (!passed.contains(type)) {
            annotations.check(type);
            patterns.check(type);
            passed.add(type);
        }
    }

    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }
}
