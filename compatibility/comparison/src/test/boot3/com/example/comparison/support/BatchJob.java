package com.example.comparison.support;

import org.springframework.batch.core.Job;
import org.springframework.batch.core.job.builder.JobBuilder;
import org.springframework.batch.core.repository.JobRepository;
import org.springframework.batch.core.step.builder.StepBuilder;
import org.springframework.batch.repeat.RepeatStatus;
import org.springframework.boot.autoconfigure.batch.BatchTaskExecutor;
import org.springframework.context.annotation.Bean;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.transaction.PlatformTransactionManager;

/** A job that Boot launches at start-up. The packages of Spring Batch depend on the Boot version. */
public class BatchJob {
    @Bean
    Job job(JobRepository repository, PlatformTransactionManager transactions, Probe probe) {
        var step = new StepBuilder("step", repository)
                .tasklet(
                        (contribution, chunk) -> {
                            probe.record();
                            return RepeatStatus.FINISHED;
                        },
                        transactions)
                .build();
        return new JobBuilder("job", repository).start(step).build();
    }

    /** An executor for Spring Batch alone, with threads {@code batch-}. */
    public static class OwnExecutor {
        @Bean(defaultCandidate = false)
        @BatchTaskExecutor
        ThreadPoolTaskExecutor batchExecutor() {
            return Pools.ofTwoThreads("batch-");
        }
    }
}
