package io.relaxedpools.spring.internal.context;

import io.relaxedpools.executor.Overload;
import io.relaxedpools.spring.internal.settings.BootKeys;
import io.relaxedpools.spring.internal.settings.PerTaskKeys;
import io.relaxedpools.spring.internal.settings.PoolKeys;
import io.relaxedpools.spring.internal.settings.SettingValues;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.task.SimpleAsyncTaskExecutorBuilder;
import org.springframework.boot.task.SimpleAsyncTaskExecutorCustomizer;
import org.springframework.boot.task.ThreadPoolTaskExecutorBuilder;
import org.springframework.boot.task.ThreadPoolTaskExecutorCustomizer;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/**
 * What the application's code would have set on the default executor that ours replaces, through Boot's customizers or
 * a builder bean of its own. They are run on an executor that notes the calls and is never started.
 */
final class BootCustomization {
    private final DefaultListableBeanFactory beans;
    private final List<String> sources = new ArrayList<>();
    private SettingValues values = SettingValues.NONE;
    private @Nullable TaskDecorator decorator;
    private boolean complete;

    private BootCustomization(DefaultListableBeanFactory beans) {
        this.beans = beans;
    }

    static BootCustomization of(DefaultListableBeanFactory beans, boolean virtualThreads) {
        BootCustomization found = new BootCustomization(beans);
        if (PoolRole.of(beans) == PoolRole.DEFAULT) {
            if (virtualThreads) {
                found.recordThreadPerTask();
            } else {
                found.recordThreadPool();
            }
        }
        return found;
    }

    /** Returns the names of the beans that had a say, unless all that they can have said carries over. */
    List<String> partialSources() {
        return complete ? List.of() : sources;
    }

    /** Returns values of {@link BootKeys} and {@link PerTaskKeys}, and the overload policy. */
    SettingValues values() {
        return values;
    }

    @Nullable
    TaskDecorator decorator() {
        return decorator;
    }

    private void recordThreadPool() {
        ThreadPoolTaskExecutorBuilder builder =
                beans.getBeanProvider(ThreadPoolTaskExecutorBuilder.class).getIfUnique();
        if (builder == null) {
            return;
        }
        ThreadPoolRecorder recorder = new ThreadPoolRecorder();
        if (addSources(ThreadPoolTaskExecutorBuilder.class)) {
            builder.configure(recorder);
        } else if (addSources(ThreadPoolTaskExecutorCustomizer.class)) {
            // Customizers may read Boot's settings from the executor, but only what they write counts.
            builder.customizers(List.of()).configure(recorder);
            values = SettingValues.NONE;
            decorator = null;
            beans.getBeanProvider(ThreadPoolTaskExecutorCustomizer.class)
                    .orderedStream()
                    .forEach(customizer -> customizer.customize(recorder));
        }
    }

    private void recordThreadPerTask() {
        SimpleAsyncTaskExecutorBuilder builder =
                beans.getBeanProvider(SimpleAsyncTaskExecutorBuilder.class).getIfUnique();
        if (builder == null) {
            return;
        }
        PerTaskRecorder recorder = new PerTaskRecorder();
        if (addSources(SimpleAsyncTaskExecutorBuilder.class)) {
            recorder.setVirtualThreads(false);
            builder.configure(recorder);
        } else if (addSources(SimpleAsyncTaskExecutorCustomizer.class)) {
            builder.customizers(List.of()).configure(recorder);
            values = SettingValues.NONE;
            decorator = null;
            beans.getBeanProvider(SimpleAsyncTaskExecutorCustomizer.class)
                    .orderedStream()
                    .forEach(customizer -> customizer.customize(recorder));
        }
        // What is not recorded, such as a thread factory, does nothing to Spring's virtual threads either.
        complete = values.get(PerTaskKeys.VIRTUAL).orElse(true);
    }

    private boolean addSources(Class<?> type) {
        return sources.addAll(Arrays.stream(beans.getBeanNamesForType(type, true, false))
                .filter(name -> !PoolDefinitions.isBoots(PoolDefinitions.find(beans, name)))
                .toList());
    }

    @SuppressWarnings("serial") // never serialized
    private final class PerTaskRecorder extends SimpleAsyncTaskExecutor {
        @Override
        public void setVirtualThreads(boolean virtual) {
            values = values.with(PerTaskKeys.VIRTUAL, virtual);
        }

        @Override
        public void setConcurrencyLimit(int limit) {
            super.setConcurrencyLimit(limit);
            values = values.with(PerTaskKeys.CONCURRENCY_LIMIT, limit);
        }

        @Override
        public void setRejectTasksWhenLimitReached(boolean reject) {
            values = values.with(PerTaskKeys.REJECT_AT_LIMIT, reject);
        }

        @Override
        public void setCancelRemainingTasksOnClose(boolean cancel) {
            values = values.with(PerTaskKeys.CANCEL_ON_CLOSE, cancel);
        }

        @Override
        public void setTaskTerminationTimeout(long millis) {
            values = values.with(BootKeys.AWAIT_TERMINATION, Duration.ofMillis(millis));
        }

        @Override
        public void setThreadNamePrefix(@Nullable String prefix) {
            super.setThreadNamePrefix(prefix);
            values = values.with(PoolKeys.THREAD_NAME_PREFIX, getThreadNamePrefix());
        }

        @Override
        public void setTaskDecorator(TaskDecorator taskDecorator) {
            decorator = taskDecorator;
        }
    }

    @SuppressWarnings("serial") // never serialized
    private final class ThreadPoolRecorder extends ThreadPoolTaskExecutor {
        @Override
        public void setCorePoolSize(int size) {
            super.setCorePoolSize(size);
            values = values.with(BootKeys.CORE_SIZE, size);
        }

        @Override
        public void setMaxPoolSize(int size) {
            super.setMaxPoolSize(size);
            values = values.with(BootKeys.MAX_SIZE, size);
        }

        @Override
        public void setQueueCapacity(int capacity) {
            super.setQueueCapacity(capacity);
            values = values.with(BootKeys.QUEUE_CAPACITY, capacity);
        }

        @Override
        public void setKeepAliveSeconds(int seconds) {
            super.setKeepAliveSeconds(seconds);
            values = values.with(BootKeys.KEEP_ALIVE, Duration.ofSeconds(seconds));
        }

        @Override
        public void setAllowCoreThreadTimeOut(boolean allow) {
            values = values.with(BootKeys.CORE_TIMEOUT, allow);
        }

        @Override
        public void setThreadNamePrefix(@Nullable String prefix) {
            super.setThreadNamePrefix(prefix);
            values = values.with(PoolKeys.THREAD_NAME_PREFIX, getThreadNamePrefix());
        }

        @Override
        public void setAwaitTerminationSeconds(int seconds) {
            setAwaitTerminationMillis(seconds * 1000L);
        }

        @Override
        public void setAwaitTerminationMillis(long millis) {
            values = values.with(BootKeys.AWAIT_TERMINATION, Duration.ofMillis(millis));
        }

        @Override
        public void setRejectedExecutionHandler(@Nullable RejectedExecutionHandler handler) {
            boolean callerRuns = handler instanceof ThreadPoolExecutor.CallerRunsPolicy;
            values = values.with(PoolKeys.OVERLOAD, callerRuns ? Overload.CALLER_RUNS : Overload.REJECT);
        }

        @Override
        public void setTaskDecorator(TaskDecorator taskDecorator) {
            decorator = taskDecorator;
        }
    }
}
