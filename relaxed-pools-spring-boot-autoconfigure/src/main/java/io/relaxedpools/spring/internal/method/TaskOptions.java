package io.relaxedpools.spring.internal.method;

import io.relaxedpools.spring.RelaxedTask;
import io.relaxedpools.spring.internal.settings.TaskKeys;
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
record TaskOptions(@Nullable KeyExpression key, @Nullable Duration timeout) {

    /** Returns null if no annotation applies, and throws if it is malformed. */
    static @Nullable TaskOptions of(BeanMethod method, ConfigurableBeanFactory beans) {
        MergedAnnotation<RelaxedTask> annotation = method.annotation();
        if (!annotation.isPresent()) {
            return null;
        }
        String key = annotation.getString("key");
        String timeout = annotation.getString("timeout");
        Method annotated = annotation.getSource() instanceof Method source ? source : method.method();
        return new TaskOptions(
                key.isEmpty() ? null : new KeyExpression(key, method, annotated, beans),
                timeout.isEmpty() ? null : parseTimeout(timeout, method, beans));
    }

    /** A placeholder that resolves to nothing means no timeout, as a blank setting counts as unset. */
    private static @Nullable Duration parseTimeout(String text, BeanMethod method, ConfigurableBeanFactory beans) {
        try {
            String resolved = Objects.requireNonNullElse(beans.resolveEmbeddedValue(text), "");
            return resolved.isBlank() ? null : TaskKeys.TIMEOUT.parse("the timeout", resolved);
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
        return names;
    }

    /** Returns null only if calls have no order. */
    @Nullable
    Object keyOf(MethodInvocation invocation) {
        return key == null ? null : key.evaluate(invocation);
    }
}
