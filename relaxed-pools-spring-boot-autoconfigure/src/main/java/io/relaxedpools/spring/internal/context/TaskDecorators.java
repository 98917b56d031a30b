package io.relaxedpools.spring.internal.context;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.support.CompositeTaskDecorator;
import org.springframework.core.task.support.ContextPropagatingTaskDecorator;
import org.springframework.util.ClassUtils;

/** Combines the application's task decorators as Boot 4 does, on Boot 3.5 too. */
public final class TaskDecorators {
    static final String PROPAGATION_LIBRARY = "io.micrometer.context.ContextSnapshot";

    private TaskDecorators() {}

    public static @Nullable TaskDecorator of(ApplicationContext context) {
        List<TaskDecorator> all = new ArrayList<>(
                context.getBeanProvider(TaskDecorator.class).orderedStream().toList());
        if (context.getEnvironment().getProperty("spring.task.execution.propagate-context", Boolean.class, false)
                && ClassUtils.isPresent(PROPAGATION_LIBRARY, TaskDecorators.class.getClassLoader())
                && all.stream().noneMatch(ContextPropagatingTaskDecorator.class::isInstance)) {
            all.add(new ContextPropagatingTaskDecorator());
        }
        return switch (all.size()) {
            case 0 -> null;
            case 1 -> all.get(0);
            default -> new CompositeTaskDecorator(all);
        };
    }
}
