package io.relaxedpools.spring.internal.method;

import static io.relaxedpools.spring.internal.task.ManagedExecutor.LOG;

import io.relaxedpools.spring.internal.settings.GroupSettings;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Finds the {@code @Async} methods that {@code relaxed.groups} lists, and the patterns that match none. */
final class PatternCheck {
    private final Supplier<GroupSettings> groups;
    private final AnnotationCheck annotations;
    private final Set<String> matched = ConcurrentHashMap.newKeySet();

    PatternCheck(Supplier<GroupSettings> groups, AnnotationCheck annotations) {
        this.groups = groups;
        this.annotations = annotations;
    }

    /** A quick test. The methods of a class without a name of the user's are named for its supertypes. */
    static boolean mayList(GroupSettings groups, Class<?> type) {
        boolean unnamed = Proxy.isProxyClass(type) || type.isSynthetic() || type.isAnonymousClass();
        return groups.patterns().keySet().stream()
                .anyMatch(pattern -> unnamed || pattern.startsWith(type.getSimpleName() + "."));
    }

    void check(Class<?> type) {
        if (!mayList(groups.get(), type)) {
            return;
        }
        for (Method declared : AnnotationCheck.methodsOf(type)) {
            String name = BeanMethod.of(declared, type).name();
            if (groups.get().groupOf(name) != null && annotations.applyIfAsync(declared, type)) {
                matched.addAll(List.of(name, GroupSettings.allOf(name)));
            }
        }
    }

    void warnOfUnmatched() {
        groups.get().patterns().forEach((pattern, group) -> {
            if (!matched.contains(pattern)) {
                LOG.warn(GroupSettings.label(group) + " has " + pattern + ", which matches no @Async method. Write "
                        + "the simple name of the bean's own class and the method's name, with their case");
            }
        });
    }
}
