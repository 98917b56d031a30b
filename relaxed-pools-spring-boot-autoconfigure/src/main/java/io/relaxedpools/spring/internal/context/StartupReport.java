package io.relaxedpools.spring.internal.context;

import static io.relaxedpools.spring.internal.settings.RelaxedSettings.APPLICATION_EXECUTOR;
import static io.relaxedpools.spring.internal.task.ManagedExecutor.LOG;

import io.relaxedpools.spring.internal.monitoring.PoolReport;
import io.relaxedpools.spring.internal.settings.RelaxedSettings;
import io.relaxedpools.spring.internal.task.ManagedExecutor;
import io.relaxedpools.spring.internal.task.PoolRegistry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopInfrastructureBean;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;

/** Logs one line on what runs on the application's pool, and at most one warning on what stays elsewhere. The endpoint repeats why. */
public final class StartupReport implements SmartInitializingSingleton, AopInfrastructureBean {
    private static final int MOST_NAMES = 5;
    /** The setting that makes the pool the default. */
    private static final String FORCE = "spring.task.execution.mode=force";

    private static final String NOTHING_RUNS = "Nothing runs on the relaxed pool unless code asks for it";

    private final DefaultListableBeanFactory beans;
    private final RelaxedSettings settings;
    private final PoolRegistry pools;
    private final AsyncSupport async;

    public StartupReport(
            DefaultListableBeanFactory beans, RelaxedSettings settings, PoolRegistry pools, AsyncSupport async) {
        this.beans = beans;
        this.settings = settings;
        this.pools = pools;
        this.async = async;
    }

    @Override
    public void afterSingletonsInstantiated() {
        PoolRole role = PoolRole.of(beans);
        ManagedExecutor pool = pools.findExecutor(APPLICATION_EXECUTOR);
        String databases = pools.executors().stream().anyMatch(ManagedExecutor::isSized)
                ? PoolReport.summary(pools.databases())
                : null;
        if (role == PoolRole.ABSENT || pool == null) {
            if (databases != null) {
                LOG.info(databases);
            }
            warnIfNameIsTaken();
            return;
        }
        Optional<AsyncSupport.Choice> choice = asyncChoice();
        Optional<AsyncSupport.Choice> elsewhere = choice.filter(made -> !isBean(made.executor(), APPLICATION_EXECUTOR));
        List<String> users = users(role, choice.isPresent() && elsewhere.isEmpty());
        String line = users.isEmpty()
                ? NOTHING_RUNS + " (" + PoolReport.summary(pool) + ")"
                : "Executor '" + APPLICATION_EXECUTOR + "' runs on " + PoolReport.summary(pool) + ". It serves "
                        + String.join("; ", users);
        LOG.info(databases == null ? line : line + ". " + databases);
        String warning = elsewhere.isPresent() && !isOurs(elsewhere.get().executor())
                ? warnThatAsyncStays(elsewhere.get())
                : role == PoolRole.OPT_IN ? warnOfOwnExecutors() : null;
        if (!async.isEnabled() || elsewhere.isPresent()) {
            String why = warning != null
                    ? warning
                    : elsewhere
                            .map(made -> "@Async methods run on " + made.origin())
                            .orElse("The application has no @EnableAsync in proxy mode");
            pools.setNotice(
                    (users.isEmpty() ? NOTHING_RUNS : "The relaxed pool serves only " + String.join("; ", users)) + ". "
                            + why);
        }
    }

    /** A choice that fails is left to fail at the first call, as it would without us. */
    private Optional<AsyncSupport.Choice> asyncChoice() {
        try {
            return async.choice();
        } catch (RuntimeException e) {
            LOG.debug("The executor of @Async methods cannot be determined yet", e);
            return Optional.empty();
        }
    }

    @SuppressWarnings("ReferenceEquality") // a proxy answers equals() for its target or for its advice
    private boolean isBean(Object candidate, String name) {
        return beans.getSingleton(name) == candidate;
    }

    private boolean isOurs(Object executor) {
        return settings.executors().keySet().stream().anyMatch(name -> isBean(executor, name));
    }

    private List<String> users(PoolRole role, boolean runsAsync) {
        List<String> users = new ArrayList<>();
        if (runsAsync) {
            users.add("@Async methods");
        }
        if (role == PoolRole.DEFAULT && hasBeanEndingIn("$WebMvcAutoConfigurationAdapter")) {
            users.add("Spring MVC's asynchronous requests, by default");
        }
        if (role == PoolRole.DEFAULT && hasBeanEndingIn("annotatedControllerConfigurer")) {
            users.add("GraphQL's blocking methods");
        }
        List<String> dependents = List.of(beans.getDependentBeans(APPLICATION_EXECUTOR));
        if (!dependents.isEmpty()) {
            users.add("the beans " + abbreviated(dependents));
        }
        return users;
    }

    private boolean hasBeanEndingIn(String suffix) {
        return Arrays.stream(beans.getBeanDefinitionNames()).anyMatch(name -> name.endsWith(suffix));
    }

    private String warnThatAsyncStays(AsyncSupport.Choice choice) {
        return warn(
                "@Async methods stay on " + choice.origin() + ", and " + RelaxedSettings.POOL
                        + " does not apply to them. To move them to the relaxed pool, set " + FORCE
                        + (choice.byConfigurer() ? " and remove the configurer's getAsyncExecutor()" : ""),
                " That drops the limits of their executor.");
    }

    private @Nullable String warnOfOwnExecutors() {
        List<String> own = Arrays.stream(
                        BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, Executor.class, true, false))
                .filter(this::turnsBootsDefaultOff)
                .toList();
        return own.isEmpty()
                ? null
                : warn(
                        "Boot has no default executor beside the beans " + abbreviated(own)
                                + ". What runs on them stays there. " + FORCE
                                + " makes the relaxed pool the default, also for Spring MVC, WebSocket channels and JPA's bootstrap",
                        "");
    }

    private boolean turnsBootsDefaultOff(String name) {
        return !(PoolDefinitions.find(beans, name) instanceof AbstractBeanDefinition definition)
                || (definition.isDefaultCandidate() && !PoolDefinitions.isBoots(definition));
    }

    /** A parent's pool is as good as one of our own. */
    private void warnIfNameIsTaken() {
        if (settings.isEnabled()
                && beans.containsBean(APPLICATION_EXECUTOR)
                && !PoolDefinitions.isOurs(PoolDefinitions.find(beans, APPLICATION_EXECUTOR))
                && !PoolDefinitions.isBoots(PoolDefinitions.find(beans, APPLICATION_EXECUTOR))) {
            pools.setNotice(warn(
                    "The application defines its own '" + APPLICATION_EXECUTOR + "' bean, which stays: "
                            + RelaxedSettings.POOL
                            + " has no effect. To move its work to the relaxed pool, rename the bean and set "
                            + FORCE + ". Otherwise set relaxed.pool.enabled=false",
                    ""));
        }
    }

    /** Returns the warning without the settings that the log suggests after it. */
    private String warn(String warning, String caveat) {
        LOG.warn(warning + replacement(caveat));
        return warning;
    }

    /** Returns the rest of a warning, if the application has a thread pool that settings can replace. */
    private String replacement(String caveat) {
        try {
            return new ReplacementAdvice(beans, asyncChoice().orElse(null))
                    .text()
                    .map(text -> "." + caveat + text)
                    .orElse("");
        } catch (RuntimeException | LinkageError e) {
            LOG.debug("The application's thread pools cannot be read", e);
            return "";
        }
    }

    private static String abbreviated(List<String> names) {
        return names.size() <= MOST_NAMES
                ? names.toString()
                : names.subList(0, MOST_NAMES) + " and " + (names.size() - MOST_NAMES) + " more";
    }
}
