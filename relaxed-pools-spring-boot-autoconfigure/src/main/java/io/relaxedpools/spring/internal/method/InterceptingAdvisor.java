package io.relaxedpools.spring.internal.method;

import org.springframework.aop.Pointcut;
import org.springframework.scheduling.annotation.AsyncAnnotationAdvisor;

/** Spring's pointcut with our interceptor. It keeps Spring's type, by which libraries find it in a proxy's chain. */
@SuppressWarnings("serial") // never serialized
final class InterceptingAdvisor extends AsyncAnnotationAdvisor {
    private final Pointcut original;
    private final AsyncInterceptor interceptor;

    InterceptingAdvisor(Pointcut original, AsyncInterceptor interceptor) {
        this.original = original;
        this.interceptor = interceptor;
    }

    @Override
    public Pointcut getPointcut() {
        return original;
    }

    @Override
    public AsyncInterceptor getAdvice() {
        return interceptor;
    }
}
