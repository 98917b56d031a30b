package io.relaxedpools.spring.internal.monitoring;

import static io.relaxedpools.spring.internal.settings.RelaxedSettings.APPLICATION_EXECUTOR;

import io.relaxedpools.atomic.ContentionProfile;
import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.spring.internal.settings.GroupKeys;
import io.relaxedpools.spring.internal.settings.Key;
import io.relaxedpools.spring.internal.settings.PoolKeys;
import io.relaxedpools.spring.internal.settings.SettingValues;
import io.relaxedpools.spring.internal.task.ManagedExecutor;
import io.relaxedpools.spring.internal.task.NamedPool;
import io.relaxedpools.spring.internal.task.PoolRegistry;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.aop.framework.AopInfrastructureBean;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.WebEndpoint;
import org.springframework.lang.Nullable;

/**
 * {@code /actuator/relaxedpools}. Boot 3.5 takes a parameter as optional only with Spring's own {@code @Nullable}.
 * Parameters arrive as text, so that every refusal can say what is allowed.
 */
@WebEndpoint(id = "relaxedpools", defaultAccess = Access.READ_ONLY)
final class RelaxedPoolsEndpoint implements AopInfrastructureBean {
    private final PoolRegistry pools;
    private final ContentionProfile profile;
    private final ValueAccess values;
    private final DepthReport depths = new DepthReport();

    RelaxedPoolsEndpoint(PoolRegistry pools, ContentionProfile profile, ValueAccess values) {
        this.pools = pools;
        this.profile = profile;
        this.values = values;
    }

    @ReadOperation
    public @Nullable Map<String, Object> pools(SecurityContext reader) {
        if (pools.isUnused()) {
            return null;
        }
        Map<String, Object> byName = new LinkedHashMap<>();
        pools.all().forEach(pool -> byName.put(pool.name(), report(pool, reader)));
        Map<String, Object> report = notice();
        report.put("cpu", PoolReport.cpu(profile));
        report.put("pools", byName);
        return report;
    }

    @ReadOperation
    public WebEndpointResponse<Map<String, Object>> pool(SecurityContext reader, @Selector String name) {
        Map<String, Object> report = name.equals(APPLICATION_EXECUTOR) ? notice() : new LinkedHashMap<>();
        NamedPool pool = pools.find(name);
        if (pool == null) {
            report.put("error", "There is no executor or queue of that name");
            return new WebEndpointResponse<>(report, WebEndpointResponse.STATUS_NOT_FOUND);
        }
        report.putAll(report(pool, reader));
        report.put("cpu", PoolReport.cpu(profile));
        return new WebEndpointResponse<>(report);
    }

    private Map<String, Object> notice() {
        Map<String, Object> report = new LinkedHashMap<>();
        String notice = pools.notice();
        if (notice != null) {
            report.put("notice", notice);
        }
        return report;
    }

    private Map<String, Object> report(NamedPool pool, SecurityContext reader) {
        Map<String, Object> report = PoolReport.pool(pool);
        ManagedExecutor executor = pool.executor();
        if (executor != null) {
            report.put("deepest", depths.of(executor, values.allows(reader)));
        }
        return report;
    }

    @WriteOperation
    public WebEndpointResponse<Map<String, Object>> change(
            SecurityContext reader,
            @Selector String name,
            @Nullable String workers,
            @Nullable String maxWorkers,
            @Nullable String capacity,
            @Nullable String k) {
        NamedPool pool = pools.find(name);
        if (pool != null) {
            try {
                apply(
                        pool,
                        parse(PoolKeys.WORKERS, "workers", workers)
                                .with(parse(PoolKeys.MAX_WORKERS, "maxWorkers", maxWorkers))
                                .with(parse(PoolKeys.CAPACITY, "capacity", capacity))
                                .with(parse(PoolKeys.K, "k", k)));
            } catch (IllegalArgumentException e) {
                return error(WebEndpointResponse.STATUS_BAD_REQUEST, String.valueOf(e.getMessage()));
            }
        }
        return pool(reader, name);
    }

    @WriteOperation
    public WebEndpointResponse<Map<String, Object>> changeGroup(
            @Selector String name,
            @Selector String group,
            @Nullable String weight,
            @Nullable String concurrency,
            @Nullable String rate,
            @Nullable String capacity,
            @Nullable String maxWait,
            @Nullable String timeout,
            @Nullable String runTimeout) {
        SettingValues given;
        try {
            given = parse(GroupKeys.WEIGHT, "weight", weight)
                    .with(parse(GroupKeys.CONCURRENCY, "concurrency", concurrency))
                    .with(parse(GroupKeys.RATE, "rate", rate))
                    .with(parse(PoolKeys.CAPACITY, "capacity", capacity))
                    .with(parse(GroupKeys.MAX_WAIT, "maxWait", maxWait))
                    .with(parse(GroupKeys.TIMEOUT, "timeout", timeout))
                    .with(parse(GroupKeys.RUN_TIMEOUT, "runTimeout", runTimeout));
        } catch (IllegalArgumentException e) {
            return error(WebEndpointResponse.STATUS_BAD_REQUEST, String.valueOf(e.getMessage()));
        }
        if (GroupKeys.LIVE.stream().allMatch(key -> given.get(key).isEmpty())) {
            return error(
                    WebEndpointResponse.STATUS_BAD_REQUEST,
                    "Give at least one of weight, concurrency, rate, capacity, maxWait, timeout and runTimeout");
        }
        ManagedExecutor executor = pools.findExecutor(name);
        Engine.Group changed = executor == null ? null : executor.groups().change(group, given);
        return changed == null
                ? error(
                        WebEndpointResponse.STATUS_NOT_FOUND,
                        "No executor of that name has such a group that can change")
                : new WebEndpointResponse<>(GroupReport.of(changed));
    }

    /** Everything that can be refused comes before the first change. */
    private static void apply(NamedPool pool, SettingValues given) {
        ManagedExecutor executor = pool.executor();
        if (executor == null) {
            throw new IllegalArgumentException("A queue's settings are fixed; only an executor's can change");
        }
        if (PoolKeys.LIVE.stream().allMatch(key -> given.get(key).isEmpty())) {
            throw new IllegalArgumentException("Give at least one of workers, maxWorkers, capacity and k");
        }
        if (given.get(PoolKeys.K).isPresent() && pool.stats().k() == 0) {
            throw new IllegalArgumentException("k applies only to k-fifo, but the algorithm is " + pool.algorithm());
        }
        executor.live().change(given);
    }

    private static <T> SettingValues parse(Key<T> key, String label, @Nullable String text) {
        return text == null ? SettingValues.NONE : SettingValues.NONE.with(key, key.parse(label, text));
    }

    private static WebEndpointResponse<Map<String, Object>> error(int status, String message) {
        return new WebEndpointResponse<>(Map.of("error", message), status);
    }
}
