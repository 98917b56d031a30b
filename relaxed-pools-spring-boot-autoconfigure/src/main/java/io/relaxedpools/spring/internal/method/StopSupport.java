package io.relaxedpools.spring.internal.method;

import io.relaxedpools.spring.internal.settings.GroupSettings;
import io.relaxedpools.spring.internal.task.StopGuard;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.Advisor;
import org.springframework.aop.PointcutAdvisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.StaticMethodMatcherPointcutAdvisor;
import org.springframework.beans.factory.config.SmartInstantiationAwareBeanPostProcessor;
import org.springframework.util.ClassUtils;

/**
 * Puts the {@link StopGuard} where a stopped call could go on: into each transaction manager, and inside the advice of
 * each method that has {@code @RelaxedTask}, is listed by a group, or may be retried. It makes no proxy, and has no order, so that it comes after
 * those who do.
 */
public final class StopSupport implements SmartInstantiationAwareBeanPostProcessor {
    public static final String TRANSACTIONS = "org.springframework.transaction.ConfigurableTransactionManager";

    private static final boolean HAS_TRANSACTIONS =
            ClassUtils.isPresent(TRANSACTIONS, StopSupport.class.getClassLoader());
    private static final List<String> RETRY_PACKAGES =
            List.of("org.springframework.retry.", "org.springframework.resilience.");

    private final Supplier<GroupSettings> groups;

    public StopSupport(Supplier<GroupSettings> groups) {
        this.groups = groups;
    }

    @Override
    public Object getEarlyBeanReference(Object bean, String name) {
        return postProcessAfterInitialization(bean, name);
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (HAS_TRANSACTIONS) {
            CommitListener.addTo(bean);
        }
        // Advice that is applied twice makes a proxy of a proxy.
        boolean async = false;
        for (Object proxy = bean; proxy instanceof Advised advised; proxy = AopProxyUtils.getSingletonTarget(proxy)) {
            List<Advisor> advisors = Arrays.asList(advised.getAdvisors());
            async |= advisors.stream().anyMatch(InterceptingAdvisor.class::isInstance);
            List<Advisor> retrying =
                    advisors.stream().filter(StopSupport::retries).toList();
            boolean hasOtherAdvice = advisors.stream().anyMatch(advisor -> !(advisor instanceof InterceptingAdvisor));
            if ((!retrying.isEmpty() || (async && hasOtherAdvice && hasStoppable(advised.getTargetClass())))
                    && !advised.isFrozen()
                    && advisors.stream().noneMatch(GuardAdvisor.class::isInstance)) {
                advised.addAdvisor(new GuardAdvisor(retrying));
            }
        }
        return bean;
    }

    private static boolean retries(Advisor advisor) {
        return RETRY_PACKAGES.stream().anyMatch(advisor.getAdvice().getClass().getName()::startsWith);
    }

    private boolean hasStoppable(@Nullable Class<?> type) {
        return type != null && AnnotationCheck.methodsOf(type).stream().anyMatch(method -> isStoppable(method, type));
    }

    private boolean isStoppable(Method method, Class<?> type) {
        BeanMethod own = BeanMethod.of(method, type);
        return own.annotation().isPresent() || groups.get().groupOf(own.name()) != null;
    }

    private static @Nullable Object guard(MethodInvocation invocation) throws Throwable {
        StopGuard guard = StopGuard.current();
        return guard == null ? invocation.proceed() : guard.attempt(invocation);
    }

    @SuppressWarnings("serial") // never serialized
    private final class GuardAdvisor extends StaticMethodMatcherPointcutAdvisor {
        private final List<Advisor> retrying;

        GuardAdvisor(List<Advisor> retrying) {
            super((MethodInterceptor) StopSupport::guard);
            this.retrying = retrying;
        }

        @Override
        public boolean matches(Method method, Class<?> type) {
            return isStoppable(method, type) || retrying.stream().anyMatch(advisor -> applies(advisor, method, type));
        }

        private static boolean applies(Advisor advisor, Method method, Class<?> type) {
            return !(advisor instanceof PointcutAdvisor narrow)
                    || narrow.getPointcut().getMethodMatcher().matches(method, type);
        }
    }
}
