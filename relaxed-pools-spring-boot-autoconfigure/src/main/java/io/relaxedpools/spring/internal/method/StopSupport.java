package io.relaxedpools.spring.internal.method;

import io.relaxedpools.spring.internal.task.RelaxedCall;
import io.relaxedpools.spring.internal.task.StopGuard;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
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
 * each method that has {@code @RelaxedTask} or may be retried. It makes no proxy, and has no order, so that it comes after
 * those who do.
 */
public final class StopSupport implements SmartInstantiationAwareBeanPostProcessor {
    public static final String TRANSACTIONS = "org.springframework.transaction.ConfigurableTransactionManager";

    private static final boolean HAS_TRANSACTIONS =
            ClassUtils.isPresent(TRANSACTIONS, StopSupport.class.getClassLoader());
    private static final List<String> RETRY_PACKAGES =
            List.of("org.springframework.retry.", "org.springframework.resilience.");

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
            if ((!retrying.isEmpty() || (async && hasOtherAdvice && hasRelaxedTask(advised.getTargetClass())))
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

    private static boolean hasRelaxedTask(@Nullable Class<?> type) {
        return type != null && AnnotationCheck.methodsOf(type).stream().anyMatch(method -> isRelaxedTask(method, type));
    }

    private static boolean isRelaxedTask(Method method, Class<?> type) {
        return BeanMethod.of(method, type).annotation().isPresent();
    }

    @SuppressWarnings("serial") // never serialized
    private static final class GuardAdvisor extends StaticMethodMatcherPointcutAdvisor {
        private final List<Advisor> retrying;

        GuardAdvisor(List<Advisor> retrying) {
            super((MethodInterceptor) GuardAdvisor::invoke);
            this.retrying = retrying;
        }

        private static @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
            StopGuard guard = RelaxedCall.currentGuard();
            return guard == null ? invocation.proceed() : guard.attempt(invocation);
        }

        @Override
        public boolean matches(Method method, Class<?> type) {
            return isRelaxedTask(method, type) || retrying.stream().anyMatch(advisor -> applies(advisor, method, type));
        }

        private static boolean applies(Advisor advisor, Method method, Class<?> type) {
            return !(advisor instanceof PointcutAdvisor narrow)
                    || narrow.getPointcut().getMethodMatcher().matches(method, type);
        }
    }
}
