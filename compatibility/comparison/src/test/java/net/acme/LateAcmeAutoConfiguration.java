package net.acme;

import com.example.comparison.support.Pools;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** Another starter, which is applied once Boot has defined its default executor. */
@AutoConfiguration(after = TaskExecutionAutoConfiguration.class)
public class LateAcmeAutoConfiguration {
    @Bean
    @ConditionalOnMissingBean(name = "taskExecutor")
    ThreadPoolTaskExecutor taskExecutor() {
        return Pools.ofTwoThreads("acme-");
    }
}
