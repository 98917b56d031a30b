package io.relaxedpools.spring.internal.method;

import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.spring.RelaxedTask;
import io.relaxedpools.spring.internal.settings.TaskKeys;
import io.relaxedpools.spring.internal.task.AsyncMethod;
import io.relaxedpools.spring.internal.task.ManagedExecutor;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.core.annotation.MergedAnnotation;

/** What a method's {@link RelaxedTask} says, checked. */
record TaskOptions(
        @Nullable KeyExpression key,
        @Nullable Duration timeout,
        @Nullable Duration runTimeout) {

    /** Returns null if no annotation applies, and throws if it is malformed. */
    static @Nullable TaskOptions of(BeanMethod method, ConfigurableBeanFactory beans) {
        MergedAnnotation<RelaxedTask> annotation = method.annotation();
        if (!annotation.isPresent()) {
            return null;
        }
        String key = annotation.getString("key");
        Method annotated = annotation.getSource() instanceof Method source ? source : method.method();
        return new TaskOptions(
                key.isEmpty() ? null : new KeyExpression(key, method, annotated, beans),
                parseTimeout("timeout", method, beans),
                parseTimeout("runTimeout", method, beans));
    }

    /** A placeholder that resolves to nothing means no timeout, as a blank setting counts as unset. */
    private static @Nullable Duration parseTimeout(String attribute, BeanMethod method, ConfigurableBeanFactory beans) {
        String text = method.annotation().getString(attribute);
        try {
            String resolved = Objects.requireNonNullElse(beans.resolveEmbeddedValue(text), "");
            return resolved.isBlank() ? null : TaskKeys.TIMEOUT.parse("the " + attribute, resolved);
        } catch (IllegalArgumentException e) {
            throw method.misuse(String.valueOf(e.getMessage()));
        }
    }

    /** Returns the names of the attributes that are in use. */
    List<String> names() {
        List<String> names = new ArrayList<>();
        if (key != null) {
            names.add("key");
        }
        if (timeout != null) {
            names.add("timeout");
        }
        if (runTimeout != null) {
            names.add("runTimeout");
        }
        return names;
    }

    /** Returns null if calls have no time limit. */
    Engine.@Nullable Limits limitsOf(AsyncMethod method) {
        ManagedExecutor executor = method.executor();
        return timeout == null && runTimeout == null
                ? null
                : executor.engine().limits(timeout, runTimeout, method.name(), "executor '" + executor.name() + "'");
    }

    /** Returns null only if calls have no order. */
    @Nullable
    Object keyOf(MethodInvocation invocation) {
        return key == null ? null : key.evaluate(invocation);
    }
}
