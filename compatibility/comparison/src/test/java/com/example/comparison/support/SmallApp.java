package com.example.comparison.support;

import java.util.ArrayList;
import java.util.List;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.context.LifecycleAutoConfiguration;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.context.annotation.Configurations;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.util.ClassUtils;

/** An application of only the executor, {@link Jobs} and the given beans, for tests that start hundreds. */
public final class SmallApp {
    private SmallApp() {}

    @EnableAsync
    static class Async {}

    public static ConfigurableApplicationContext start(List<String> properties, Class<?>... beans) {
        List<Class<?>> auto =
                new ArrayList<>(List.of(TaskExecutionAutoConfiguration.class, LifecycleAutoConfiguration.class));
        if (Mode.CURRENT != Mode.PLAIN) {
            auto.add(ClassUtils.resolveClassName("io.relaxedpools.spring.RelaxedPoolsAutoConfiguration", null));
        }
        var context = new AnnotationConfigApplicationContext();
        TestPropertyValues.of(properties).applyTo(context);
        context.register(Async.class, Jobs.class);
        List.of(beans).forEach(context::register);
        context.register(Configurations.getClasses(AutoConfigurations.of(auto.toArray(Class<?>[]::new))));
        context.refresh();
        return context;
    }
}
