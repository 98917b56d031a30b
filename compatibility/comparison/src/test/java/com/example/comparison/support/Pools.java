package com.example.comparison.support;

import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** Spring's own executors, as an application would define them. */
public final class Pools {
    private Pools() {}

    public static ThreadPoolTaskExecutor ofTwoThreads(String prefix) {
        ThreadPoolTaskExecutor executor = new ThreadPoolTaskExecutor();
        executor.setCorePoolSize(2);
        executor.setThreadNamePrefix(prefix);
        return executor;
    }
}
