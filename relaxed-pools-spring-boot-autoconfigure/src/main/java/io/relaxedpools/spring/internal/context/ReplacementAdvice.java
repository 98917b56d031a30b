package io.relaxedpools.spring.internal.context;

import static io.relaxedpools.spring.internal.settings.RelaxedSettings.APPLICATION_EXECUTOR;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.AnnotationUtils;
import org.springframework.scheduling.annotation.Async;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * The YAML that takes the place of an application's own thread pools. The one that serves by default becomes {@code
 * relaxed.pool}, and each other an executor of its bean's name.
 */
final class ReplacementAdvice {
    /** The names under which {@code relaxed.pool} is found. */
    private static final Set<String> DEFAULT_NAMES = Set.of(APPLICATION_EXECUTOR, ApplicationExecutorRegistrar.ALIAS);

    private final DefaultListableBeanFactory beans;
    private final AsyncSupport.@Nullable Choice choice;
    private final YamlText yaml = new YamlText();
    private final List<String> removals = new ArrayList<>();
    private final List<String> losses = new ArrayList<>();

    ReplacementAdvice(DefaultListableBeanFactory beans, AsyncSupport.@Nullable Choice choice) {
        this.beans = beans;
        this.choice = choice;
    }

    Optional<String> text() {
        List<String> executors = Arrays.stream(beans.getBeanNamesForType(Executor.class, true, false))
                .filter(name -> !PoolDefinitions.isOurs(PoolDefinitions.find(beans, name))
                        && !PoolDefinitions.isBoots(PoolDefinitions.find(beans, name)))
                .toList();
        Map<String, OwnPool> pools = new LinkedHashMap<>();
        executors.forEach(name -> OwnPool.in(beans.getSingleton(name)).ifPresent(pool -> pools.put(name, pool)));
        Optional<OwnPool> chosen = choice == null ? Optional.empty() : OwnPool.in(choice.executor());
        if (pools.isEmpty() && chosen.isEmpty()) {
            return Optional.empty();
        }
        Set<String> qualifiers = asyncQualifiers();
        Optional<OwnPool> byDefault = chosen.or(() -> Optional.ofNullable(pools.get(APPLICATION_EXECUTOR)))
                .or(() -> pools.values().stream().findFirst().filter(only -> executors.size() == 1));
        boolean defaultIsBean = false;
        for (Map.Entry<String, OwnPool> entry : pools.entrySet()) {
            String name = entry.getKey();
            removals.add("the bean '" + name + "'");
            boolean isDefault = byDefault.isPresent()
                    && byDefault.get().pool().equals(entry.getValue().pool());
            defaultIsBean |= isDefault;
            boolean onlyByName = qualifiers.contains(name) && !qualifiers.contains("") && !DEFAULT_NAMES.contains(name);
            if (isDefault && !onlyByName) {
                asDefault("'" + name + "'", byDefault.get(), executors.size() > pools.size());
                if (!DEFAULT_NAMES.contains(name)) {
                    losses.add("'" + name + "': its name, which becomes " + APPLICATION_EXECUTOR);
                }
            } else if (!name.equals(APPLICATION_EXECUTOR)) {
                asNamed(name, entry.getValue());
            }
        }
        if (chosen.isPresent() && !defaultIsBean) {
            asDefault("the configurer's executor", chosen.get(), executors.size() > pools.size());
        }
        if (chosen.isPresent() && choice != null && choice.byConfigurer()) {
            removals.add("the configurer's getAsyncExecutor()");
        }
        return Optional.of(" To keep the same limits, delete " + String.join(" and ", removals) + ", and add:\n\n"
                + yaml + (losses.isEmpty() ? "" : "\nWhat does not carry over:\n- " + String.join("\n- ", losses)));
    }

    private void asDefault(String label, OwnPool pool, boolean othersStay) {
        pool.settings().forEach((key, value) -> yaml.put(List.of("relaxed", "pool", key), value));
        Map<String, Object> boots = new LinkedHashMap<>(pool.shutdown());
        if (othersStay) {
            boots.put("mode", "force");
        }
        boots.forEach((key, value) -> yaml.put(List.of(("spring.task.execution." + key).split("\\.", -1)), value));
        pool.losses().forEach(loss -> losses.add(label + ": " + loss));
        if (PoolRole.of(beans) == PoolRole.OPT_IN) {
            losses.add(
                    label + ": it becomes Boot's default executor, which Spring MVC's asynchronous requests use too");
        }
    }

    private void asNamed(String name, OwnPool pool) {
        String element = name.matches("[A-Za-z][A-Za-z0-9-]*") ? name : "[" + name + "]";
        pool.settings().forEach((key, value) -> yaml.put(List.of("relaxed", "executors", element, key), value));
        pool.losses().forEach(loss -> losses.add("'" + name + "': " + loss));
        if (!pool.shutdown().isEmpty()) {
            losses.add("'" + name + "': its way to shut down. Closing runs its tasks for up to shutdown-timeout");
        }
        losses.add("'" + name + "': injection by type. Ask for it with @Qualifier or @Async and its name");
    }

    /** Returns the executors that {@code @Async} methods name, with the empty text for the default. */
    private Set<String> asyncQualifiers() {
        Set<String> qualifiers = new HashSet<>();
        for (String name : beans.getSingletonNames()) {
            Object bean = beans.getSingleton(name);
            Class<?> type = bean == null ? Object.class : ClassUtils.getUserClass(AopUtils.getTargetClass(bean));
            if (!type.getName().startsWith("org.springframework.")
                    && bean instanceof Advised
                    && AnnotationUtils.isCandidateClass(type, Async.class)) {
                Stream.concat(Stream.of(type), Arrays.stream(ReflectionUtils.getUniqueDeclaredMethods(type)))
                        .map(element -> AnnotatedElementUtils.findMergedAnnotation(element, Async.class))
                        .forEach(async ->
                                Optional.ofNullable(async).map(Async::value).ifPresent(qualifiers::add));
            }
        }
        return qualifiers;
    }
}
