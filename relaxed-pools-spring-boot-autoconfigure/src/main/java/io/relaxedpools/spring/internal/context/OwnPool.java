package io.relaxedpools.spring.internal.context;

import static io.relaxedpools.spring.internal.settings.PoolKeys.MOST_WORKERS;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.util.ReflectionUtils;

/**
 * A {@link ThreadPoolTaskExecutor} of the application's, in the terms of our settings. What has no getter is read from
 * its field, and left out if that cannot be done.
 *
 * @param wrapper the class of the executor that the application has put around it, if any
 */
record OwnPool(ThreadPoolTaskExecutor pool, @Nullable Class<?> wrapper) {
    private static final int DEEPEST_WRAPPING = 3;

    static Optional<OwnPool> in(@Nullable Object executor) {
        Object target = executor == null ? null : AopProxyUtils.getSingletonTarget(executor);
        Object outer = target != null ? target : executor;
        Object inner = outer;
        for (int depth = 0; outer != null && inner != null && depth <= DEEPEST_WRAPPING; depth++) {
            if (inner instanceof ThreadPoolTaskExecutor pool) {
                return Optional.of(new OwnPool(pool, depth == 0 ? null : outer.getClass()));
            }
            inner = delegateOf(inner);
        }
        return Optional.empty();
    }

    private static @Nullable Object delegateOf(Object wrapper) {
        List<Object> delegates = new ArrayList<>();
        ReflectionUtils.doWithFields(wrapper.getClass(), field -> {
            if (!Modifier.isStatic(field.getModifiers()) && valueOf(field, wrapper) instanceof Executor delegate) {
                delegates.add(delegate);
            }
        });
        return delegates.size() == 1 ? delegates.get(0) : null;
    }

    /** Returns the keys of an executor of ours that has the same threads, backlog and rejections. */
    Map<String, Object> settings() {
        Map<String, Object> settings = new LinkedHashMap<>();
        int workers = Math.min(Math.max(1, pool.getCorePoolSize()), MOST_WORKERS);
        boolean bounded = pool.getQueueCapacity() != Integer.MAX_VALUE;
        // A queue that never fills never starts a further thread.
        int max = bounded ? Math.min(Math.max(workers, pool.getMaxPoolSize()), MOST_WORKERS) : workers;
        if (workers == 1) {
            // One thread runs tasks in order, which applications rely on.
            settings.put("algorithm", "ms-queue");
        }
        settings.put("workers", workers);
        settings.put("max-workers", max);
        if (max > workers) {
            settings.put("grow-when", "full");
            settings.put("keep-alive", pool.getKeepAliveSeconds() + "s");
        }
        settings.put("capacity", bounded ? (Object) Math.max(0, pool.getQueueCapacity()) : "unbounded");
        settings.put("overload", is(ThreadPoolExecutor.CallerRunsPolicy.class) ? "caller-runs" : "reject");
        settings.put("threads", isVirtual() ? "virtual" : "platform");
        settings.put("thread-name-prefix", pool.getThreadNamePrefix());
        return settings;
    }

    /** Returns Boot's keys for the same shutdown, below {@code spring.task.execution}. */
    Map<String, Object> shutdown() {
        Map<String, Object> settings = new LinkedHashMap<>();
        if (Boolean.TRUE.equals(field("waitForTasksToCompleteOnShutdown"))) {
            settings.put("shutdown.await-termination", true);
        }
        if (field("awaitTerminationMillis") instanceof Long millis && millis > 0) {
            settings.put("shutdown.await-termination-period", millis + "ms");
        }
        if (Boolean.TRUE.equals(field("acceptTasksAfterContextClose"))) {
            settings.put("pool.shutdown.accept-tasks-after-context-close", true);
        }
        return settings;
    }

    /** Returns what {@link #settings} cannot say. */
    List<String> losses() {
        List<String> losses = new ArrayList<>();
        if (pool.getCorePoolSize() > 1) {
            losses.add("tasks start in order only with algorithm: ms-queue");
        }
        if (wrapper != null) {
            losses.add("its wrapper " + wrapper.getName());
        }
        if (pool.getClass() != ThreadPoolTaskExecutor.class) {
            losses.add("what its class " + pool.getClass().getName() + " overrides");
        }
        if (field("taskDecorator") != null) {
            losses.add("its TaskDecorator, unless that is a bean");
        }
        Object handler = field("rejectedExecutionHandler");
        if (handler != null
                && !is(ThreadPoolExecutor.AbortPolicy.class)
                && !is(ThreadPoolExecutor.CallerRunsPolicy.class)) {
            losses.add("its handler of rejections, " + handler.getClass().getName());
        }
        Object threads = field("threadFactory");
        if ((threads != null && !threads.equals(pool))
                || pool.isDaemon()
                || pool.getThreadPriority() != Thread.NORM_PRIORITY
                || pool.getThreadGroup() != null) {
            losses.add("its thread factory, or the group, priority or daemon flag of its threads");
        }
        return losses;
    }

    private boolean isVirtual() {
        return Boolean.TRUE.equals(field("virtualThreads"));
    }

    private boolean is(Class<? extends RejectedExecutionHandler> policy) {
        Object handler = field("rejectedExecutionHandler");
        return handler != null && handler.getClass() == policy;
    }

    private @Nullable Object field(String name) {
        Field field = ReflectionUtils.findField(ThreadPoolTaskExecutor.class, name);
        return field == null ? null : valueOf(field, pool);
    }

    private static @Nullable Object valueOf(Field field, Object owner) {
        return field.trySetAccessible() ? ReflectionUtils.getField(field, owner) : null;
    }
}
