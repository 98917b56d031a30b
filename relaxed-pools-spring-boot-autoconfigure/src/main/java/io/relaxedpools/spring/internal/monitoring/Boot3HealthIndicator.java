package io.relaxedpools.spring.internal.monitoring;

import io.relaxedpools.spring.internal.task.PoolRegistry;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopInfrastructureBean;
import org.springframework.boot.actuate.health.Health;
import org.springframework.boot.actuate.health.HealthIndicator;

/** {@link PoolHealth} in the types of Boot 3.5, which leaves out an indicator that answers null. */
record Boot3HealthIndicator(PoolRegistry pools) implements HealthIndicator, AopInfrastructureBean {

    @Override
    public @Nullable Health health() {
        if (pools.isUnused()) {
            return null;
        }
        PoolHealth health = PoolHealth.of(pools);
        return Health.status(health.status()).withDetails(health.details()).build();
    }

    @Override
    public @Nullable Health getHealth(boolean includeDetails) {
        return pools.isUnused() ? null : HealthIndicator.super.getHealth(includeDetails);
    }
}
