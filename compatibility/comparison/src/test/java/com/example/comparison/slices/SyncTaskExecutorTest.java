package com.example.comparison.slices;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.Caller;
import com.example.comparison.support.Place;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.context.TestConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.task.SyncTaskExecutor;
import org.springframework.core.task.TaskExecutor;
import org.springframework.test.annotation.DirtiesContext;

@SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.NONE)
@DirtiesContext
class SyncTaskExecutorTest {
    @Test
    void anAsyncMethodRunsInPlace(@Autowired ApplicationContext app) {
        assertThat(Caller.ALICE.calls(() -> Place.ofAsync(app))).isEqualTo(Caller.ALICE.calls(Place::here));
    }

    @TestConfiguration
    static class InPlace {
        @Bean
        TaskExecutor taskExecutor() {
            return new SyncTaskExecutor();
        }
    }
}
