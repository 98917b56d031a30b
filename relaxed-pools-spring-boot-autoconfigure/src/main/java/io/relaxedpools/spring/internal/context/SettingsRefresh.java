package io.relaxedpools.spring.internal.context;

import static io.relaxedpools.spring.internal.task.ManagedExecutor.LOG;

import io.relaxedpools.spring.internal.monitoring.GroupReport;
import io.relaxedpools.spring.internal.monitoring.PoolReport;
import io.relaxedpools.spring.internal.settings.GroupSettings;
import io.relaxedpools.spring.internal.settings.PoolKeys;
import io.relaxedpools.spring.internal.settings.RelaxedSettings;
import io.relaxedpools.spring.internal.settings.SettingValues;
import io.relaxedpools.spring.internal.task.ManagedExecutor;
import io.relaxedpools.spring.internal.task.PoolRegistry;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.springframework.aop.framework.AopInfrastructureBean;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.SmartApplicationListener;
import org.springframework.core.convert.ConversionException;
import org.springframework.core.env.Environment;

/**
 * Applies changed settings to the configured executors when Spring Cloud has refreshed the environment. It knows the
 * event by name, so Spring Cloud may be absent. It compares settings, not the event's keys, which miss a value that
 * comes from a placeholder.
 *
 * <p>An executor that has gone from the settings keeps running until a restart, and its live keys return to their
 * defaults.
 */
public final class SettingsRefresh implements SmartApplicationListener, AopInfrastructureBean {
    private static final String EVENT = "org.springframework.cloud.context.environment.EnvironmentChangeEvent";

    private final Environment environment;
    private final PoolRegistry pools;
    private final List<Follower> followers = new ArrayList<>();

    public SettingsRefresh(Environment environment, PoolRegistry pools) {
        this.pools = pools;
        this.environment = environment;
    }

    /**
     * Has an executor follow the settings.
     *
     * @param values what the settings said of it when it was built, before any customizer
     * @param source finds that in later settings, or nothing if they switch the executor off
     */
    synchronized void follow(
            ManagedExecutor executor, SettingValues values, Function<RelaxedSettings, Optional<SettingValues>> source) {
        followers.add(new Follower(executor, values, source));
    }

    @Override
    public boolean supportsEventType(Class<? extends ApplicationEvent> eventType) {
        for (Class<?> type = eventType; type != null; type = type.getSuperclass()) {
            if (type.getName().equals(EVENT)) {
                return true;
            }
        }
        return false;
    }

    /** Everything that can be refused comes before the first change. */
    @Override
    public synchronized void onApplicationEvent(ApplicationEvent event) {
        if (pools.executors().isEmpty()) {
            return;
        }
        Map<Follower, SettingValues> next = new LinkedHashMap<>();
        RelaxedSettings settings;
        try {
            settings = RelaxedSettings.read(environment);
            for (Follower follower : followers) {
                follower.source.apply(settings).ifPresent(values -> next.put(follower, values));
            }
        } catch (IllegalArgumentException | ConversionException e) {
            LOG.warn("The refresh changes no executor: " + e.getMessage());
            return;
        }
        next.forEach(Follower::moveTo);
        refreshGroups(settings.groups());
    }

    private void refreshGroups(GroupSettings next) {
        if (!next.patterns().equals(pools.groups().patterns())) {
            LOG.warn("The refresh changes the methods under " + GroupSettings.GROUPS + ", which takes a restart");
        }
        pools.setGroups(next);
        for (ManagedExecutor executor : pools.executors()) {
            executor.groups()
                    .refresh()
                    .forEach(group -> LOG.info("After a refresh, group '"
                            + group.rules().name() + "' of executor '" + executor.name() + "' has "
                            + GroupReport.settings(group.rules())));
        }
    }

    private static final class Follower {
        private final ManagedExecutor executor;
        private final Function<RelaxedSettings, Optional<SettingValues>> source;
        private SettingValues values;

        Follower(
                ManagedExecutor executor,
                SettingValues values,
                Function<RelaxedSettings, Optional<SettingValues>> source) {
            this.executor = executor;
            this.values = values;
            this.source = source;
        }

        void moveTo(SettingValues next) {
            if (PoolKeys.LIVE.stream().anyMatch(key -> next.differs(values, key))) {
                executor.live().follow(values, next);
                LOG.info("After a refresh, executor '" + executor.name() + "' runs on " + PoolReport.summary(executor));
            }
            values = next;
        }
    }
}
