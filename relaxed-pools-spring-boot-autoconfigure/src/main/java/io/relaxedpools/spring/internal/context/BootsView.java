package io.relaxedpools.spring.internal.context;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.DependencyDescriptor;

/**
 * The bean factory without our opt-in executors, for the few classes of Boot that search it for an executor. It hides
 * them from the two methods that those classes ask with.
 */
final class BootsView implements InvocationHandler {
    /** By simple name, since the packages differ between Boot 3.5 and 4. */
    private static final Set<String> SEARCHERS =
            Set.of("WebMvcAutoConfigurationAdapter", "WebFluxConfig", "JpaBaseConfiguration");

    private final ListableBeanFactory beans;

    private BootsView(ListableBeanFactory beans) {
        this.beans = beans;
    }

    static boolean isNeededAt(DependencyDescriptor point) {
        if (point.getDependencyType() != ListableBeanFactory.class) {
            return false;
        }
        Class<?> owner = point.getMember().getDeclaringClass();
        return owner.getName().startsWith("org.springframework.boot.") && SEARCHERS.contains(owner.getSimpleName());
    }

    /** Returns a configurable factory, as Boot casts to that to read the types of converters. */
    static Object of(ListableBeanFactory beans) {
        return Proxy.newProxyInstance(
                ConfigurableListableBeanFactory.class.getClassLoader(),
                new Class<?>[] {ConfigurableListableBeanFactory.class},
                new BootsView(beans));
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
        if (method.getName().equals("containsBean") && isHidden(arguments[0])) {
            return false;
        }
        Object result = AopUtils.invokeJoinpointUsingReflection(beans, method, arguments);
        if (method.getName().equals("getBeansOfType") && result instanceof Map<?, ?> found) {
            Map<?, ?> visible = new LinkedHashMap<>(found);
            visible.keySet().removeIf(this::isHidden);
            return visible;
        }
        return result;
    }

    private boolean isHidden(Object name) {
        return PoolDefinitions.isOptIn(PoolDefinitions.find(beans, name.toString()));
    }
}
