package net.acme;

import com.example.comparison.support.Pools;
import java.util.concurrent.Executor;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** Another starter. It declares no order, and its package sorts after the starter's and before Boot's. */
@AutoConfiguration
public class AcmeAutoConfiguration {
    @Bean
    @ConditionalOnProperty(name = "acme.executor", havingValue = "always")
    ThreadPoolTaskExecutor taskExecutor() {
        return Pools.ofTwoThreads("acme-");
    }

    @Bean
    @ConditionalOnProperty(name = "acme.executor", havingValue = "if-missing")
    @ConditionalOnMissingBean(Executor.class)
    ThreadPoolTaskExecutor acmeExecutor() {
        return Pools.ofTwoThreads("acme-");
    }
}
