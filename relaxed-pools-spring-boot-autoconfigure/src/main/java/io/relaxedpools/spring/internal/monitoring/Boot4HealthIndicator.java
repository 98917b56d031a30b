package io.relaxedpools.spring.internal.monitoring;

import io.relaxedpools.spring.internal.task.PoolRegistry;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopInfrastructureBean;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;

/** {@link PoolHealth} in the types of Boot 4, which leaves out an indicator that answers null. */
record Boot4HealthIndicator(PoolRegistry pools) implements HealthIndicator, AopInfrastructureBean {

    @Override
    public @Nullable Health health() {
        if (pools.isUnused()) {
            return null;
        }
        PoolHealth health = PoolHealth.of(pools);
        return Health.status(health.status()).withDetails(health.details()).build();
    }
}
