package io.relaxedpools.spring.internal.context;

import static io.relaxedpools.spring.internal.settings.RelaxedSettings.APPLICATION_EXECUTOR;
import static io.relaxedpools.spring.internal.task.ManagedExecutor.LOG;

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
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.task.SimpleAsyncTaskExecutorBuilder;
import org.springframework.boot.task.SimpleAsyncTaskExecutorCustomizer;
import org.springframework.boot.task.ThreadPoolTaskExecutorBuilder;
import org.springframework.boot.task.ThreadPoolTaskExecutorCustomizer;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/**
 * What the application's code would have set on the default executor that ours replaces, through Boot's customizers, a
 * builder bean of its own, or a bean post-processor. They are run on an executor that notes the calls and is never started.
 */
final class BootCustomization {
    private static final Pattern NOT_THE_APPLICATIONS =
            Pattern.compile("org\\.springframework\\.|io\\.relaxedpools\\.spring\\.internal\\.");

    private final DefaultListableBeanFactory beans;
    private final List<String> sources = new ArrayList<>();
    private final List<String> wrappers = new ArrayList<>();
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
        } else {
            // The application's code may read Boot's settings from the executor, but only what it writes counts.
            builder.customizers(List.of()).configure(recorder);
            forget();
            addSources(ThreadPoolTaskExecutorCustomizer.class);
            beans.getBeanProvider(ThreadPoolTaskExecutorCustomizer.class)
                    .orderedStream()
                    .forEach(customizer -> customizer.customize(recorder));
        }
        postProcess(recorder);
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
        } else {
            builder.customizers(List.of()).configure(recorder);
            forget();
            addSources(SimpleAsyncTaskExecutorCustomizer.class);
            beans.getBeanProvider(SimpleAsyncTaskExecutorCustomizer.class)
                    .orderedStream()
                    .forEach(customizer -> customizer.customize(recorder));
        }
        postProcess(recorder);
        // What is not recorded, such as a thread factory, does nothing to Spring's virtual threads either.
        complete = values.get(PerTaskKeys.VIRTUAL).orElse(true);
    }

    private void forget() {
        values = SettingValues.NONE;
        decorator = null;
    }

    /** Spring's own post-processors set nothing on an executor, and would register or proxy the recorder. */
    private void postProcess(Object recorder) {
        List<BeanPostProcessor> processors = beans.getBeanPostProcessors().stream()
                .filter(processor -> !NOT_THE_APPLICATIONS
                        .matcher(processor.getClass().getName())
                        .lookingAt())
                .toList();
        for (BeanPostProcessor processor : processors) {
            note(processor, recorder, () -> processor.postProcessBeforeInitialization(recorder, APPLICATION_EXECUTOR));
        }
        for (BeanPostProcessor processor : processors) {
            note(processor, recorder, () -> processor.postProcessAfterInitialization(recorder, APPLICATION_EXECUTOR));
        }
    }

    @SuppressWarnings("ReferenceEquality") // asks whether anything was replaced
    private void note(BeanPostProcessor processor, Object recorder, Supplier<@Nullable Object> step) {
        String name = processor.getClass().getName();
        try {
            Object result = step.get();
            if (result != null && result != recorder) {
                wrappers.add(name);
            }
        } catch (RuntimeException e) {
            LOG.warn("The post-processor " + name + " does not apply to '" + APPLICATION_EXECUTOR
                    + "', as it needs a running "
                    + recorder.getClass().getSuperclass().getSimpleName() + ": " + e);
        }
    }

    /** Returns the classes of the post-processors that would have put another object in the place of Boot's executor. */
    List<String> wrappers() {
        return wrappers;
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
            values = values.with(BootKeys.AWAIT_TERMINATION, millis > 0)
                    .with(BootKeys.AWAIT_PERIOD, Duration.ofMillis(millis));
        }

        @Override
        public void setThreadNamePrefix(@Nullable String prefix) {
            super.setThreadNamePrefix(prefix);
            values = values.with(PoolKeys.THREAD_NAME_PREFIX, getThreadNamePrefix());
        }

        @Override
        public void setTaskDecorator(TaskDecorator taskDecorator) {
            super.setTaskDecorator(taskDecorator);
            decorator = taskDecorator;
        }
    }

    @SuppressWarnings("serial") // never serialized
    private final class ThreadPoolRecorder extends ThreadPoolTaskExecutor {
        @Override
        public void initialize() {}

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
            values = values.with(BootKeys.AWAIT_PERIOD, Duration.ofMillis(millis));
        }

        @Override
        public void setWaitForTasksToCompleteOnShutdown(boolean wait) {
            values = values.with(BootKeys.AWAIT_TERMINATION, wait);
        }

        @Override
        public void setAcceptTasksAfterContextClose(boolean accept) {
            values = values.with(BootKeys.ACCEPT_AFTER_CLOSE, accept);
        }

        @Override
        public void setRejectedExecutionHandler(@Nullable RejectedExecutionHandler handler) {
            boolean callerRuns = handler instanceof ThreadPoolExecutor.CallerRunsPolicy;
            values = values.with(PoolKeys.OVERLOAD, callerRuns ? Overload.CALLER_RUNS : Overload.REJECT);
        }

        @Override
        public void setTaskDecorator(TaskDecorator taskDecorator) {
            super.setTaskDecorator(taskDecorator);
            decorator = taskDecorator;
        }
    }
}
