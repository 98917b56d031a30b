package io.relaxedpools.spring.internal.monitoring;

import io.relaxedpools.atomic.ContentionProfile;
import io.relaxedpools.spring.internal.task.PoolRegistry;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** Meters, the endpoint and health, each only if its library is there. */
@Configuration(proxyBeanMethods = false)
public class MonitoringConfiguration {
    private static final String HEALTH_BEAN = "relaxedPoolsHealthIndicator";

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "io.micrometer.core.instrument.binder.MeterBinder")
    static class Meters {
        @Bean
        PoolMeters relaxedPoolMeters(PoolRegistry pools) {
            return new PoolMeters(pools);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(
            name = "org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint")
    static class Endpoint {
        @Bean
        @ConditionalOnAvailableEndpoint
        RelaxedPoolsEndpoint relaxedPoolsEndpoint(
                PoolRegistry pools, ContentionProfile profile, Environment environment) {
            return new RelaxedPoolsEndpoint(pools, profile, ValueAccess.of(environment));
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.boot.actuate.health.HealthIndicator")
    @Conditional(OnHealthEnabled.class)
    static class Boot3Health {
        @Bean(HEALTH_BEAN)
        @ConditionalOnMissingBean(name = HEALTH_BEAN)
        org.springframework.boot.actuate.health.HealthIndicator indicator(PoolRegistry pools) {
            return new Boot3HealthIndicator(pools);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.boot.health.contributor.HealthIndicator")
    @Conditional(OnHealthEnabled.class)
    static class Boot4Health {
        @Bean(HEALTH_BEAN)
        @ConditionalOnMissingBean(name = HEALTH_BEAN)
        org.springframework.boot.health.contributor.HealthIndicator indicator(PoolRegistry pools) {
            return new Boot4HealthIndicator(pools);
        }
    }
}
