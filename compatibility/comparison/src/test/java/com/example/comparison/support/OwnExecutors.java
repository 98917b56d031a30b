package com.example.comparison.support;

import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** The executor beans that an application defines. Each consumer of an executor is tested with all of these. */
public enum OwnExecutors {
    NONE,
    /** {@code ownExecutor}, with threads {@code own-}. */
    ONE,
    /** That one, and {@code otherExecutor} with threads {@code other-}. */
    TWO,
    /** {@code ownExecutor}, and {@code spring.task.execution.mode=force}. */
    ONE_AND_FORCE,
    /** {@code applicationTaskExecutor}, with threads {@code own-}. */
    UNDER_BOOTS_NAME;

    Class<?>[] configurations() {
        return switch (this) {
            case NONE -> new Class<?>[0];
            case ONE, ONE_AND_FORCE -> new Class<?>[] {Own.class};
            case TWO -> new Class<?>[] {Own.class, Other.class};
            case UNDER_BOOTS_NAME -> new Class<?>[] {UnderBootsName.class};
        };
    }

    @Configuration(proxyBeanMethods = false)
    public static class Own {
        @Bean
        public ThreadPoolTaskExecutor ownExecutor() {
            return Pools.ofTwoThreads("own-");
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Other {
        @Bean
        ThreadPoolTaskExecutor otherExecutor() {
            return Pools.ofTwoThreads("other-");
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class UnderBootsName {
        @Bean
        ThreadPoolTaskExecutor applicationTaskExecutor() {
            return Pools.ofTwoThreads("own-");
        }
    }
}
