package io.relaxedpools.spring.internal.method;

import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.spring.RelaxedTask;
import io.relaxedpools.spring.internal.settings.GroupSettings;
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

/**
 * What a method's {@link RelaxedTask} says, checked, and the group that lists it.
 *
 * @param annotated false if only a group's settings name the method
 */
record TaskOptions(
        boolean annotated,
        @Nullable String group,
        @Nullable KeyExpression tenant,
        @Nullable KeyExpression key,
        @Nullable Duration timeout,
        @Nullable Duration runTimeout) {

    static final TaskOptions NONE = new TaskOptions(false, null, null, null, null, null);

    /** Returns null if nothing applies, and throws if the annotation is malformed. */
    static @Nullable TaskOptions of(BeanMethod method, ConfigurableBeanFactory beans, GroupSettings groups) {
        String listedBy = groups.groupOf(method.name());
        if (!method.annotation().isPresent()) {
            return listedBy == null ? null : new TaskOptions(false, listedBy, null, null, null, null);
        }
        String named = resolve("group", method, beans).strip();
        return new TaskOptions(
                true,
                listedBy != null || named.isEmpty() ? listedBy : named,
                expression("tenant", method, beans),
                expression("key", method, beans),
                parseTimeout("timeout", method, beans),
                parseTimeout("runTimeout", method, beans));
    }

    private static @Nullable KeyExpression expression(
            String attribute, BeanMethod method, ConfigurableBeanFactory beans) {
        MergedAnnotation<RelaxedTask> annotation = method.annotation();
        String text = annotation.getString(attribute);
        Method annotated = annotation.getSource() instanceof Method source ? source : method.method();
        return text.isEmpty() ? null : new KeyExpression(attribute, text, method, annotated, beans);
    }

    private static String resolve(String attribute, BeanMethod method, ConfigurableBeanFactory beans) {
        try {
            return Objects.requireNonNullElse(
                    beans.resolveEmbeddedValue(method.annotation().getString(attribute)), "");
        } catch (IllegalArgumentException e) {
            throw method.misuse(String.valueOf(e.getMessage()));
        }
    }

    /** Returns the name of the group that it asks for, and throws if the settings have none of that name. */
    @Nullable
    String groupIn(GroupSettings groups, BeanMethod method) {
        if (group != null && groups.find(group) == null) {
            throw method.misuse("there is no group '" + group + "'. Give it a setting, such as " + GroupSettings.GROUPS
                    + "." + group + ".weight=1"
                    + (groups.names().isEmpty() ? "" : ", or name one of " + groups.names()));
        }
        return group == null && tenant != null ? method.name() : group;
    }

    /** A placeholder that resolves to nothing means no timeout, as a blank setting counts as unset. */
    private static @Nullable Duration parseTimeout(String attribute, BeanMethod method, ConfigurableBeanFactory beans) {
        String resolved = resolve(attribute, method, beans);
        try {
            return resolved.isBlank() ? null : TaskKeys.TIMEOUT.parse("the " + attribute, resolved);
        } catch (IllegalArgumentException e) {
            throw method.misuse(String.valueOf(e.getMessage()));
        }
    }

    /** Returns the names of the attributes that are in use. */
    List<String> names() {
        List<String> names = new ArrayList<>();
        if (group != null) {
            names.add("group");
        }
        if (tenant != null) {
            names.add("tenant");
        }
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

    /** Returns null if calls can have no time limit. */
    Engine.@Nullable Limits limitsOf(AsyncMethod method) {
        ManagedExecutor executor = method.executor();
        return timeout == null && runTimeout == null && method.group() == null
                ? null
                : executor.engine().limits(timeout, runTimeout, method.name(), "executor '" + executor.name() + "'");
    }

    @Nullable
    Object tenantOf(MethodInvocation invocation) {
        return tenant == null ? null : tenant.evaluateOrNull(invocation);
    }

    /** Returns null only if calls have no order. */
    @Nullable
    Object keyOf(MethodInvocation invocation) {
        return key == null ? null : key.evaluate(invocation);
    }
}
