package com.example.comparison.slices;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.verify;

import com.example.comparison.support.Place;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.mockito.ArgumentMatchers;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ApplicationContext;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.bean.override.mockito.MockitoSpyBean;

@SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.NONE)
@DirtiesContext
class SpiedExecutorTest {
    @MockitoSpyBean
    AsyncTaskExecutor executor;

    @Test
    void aSpyOnTheDefaultExecutorSeesAsyncCalls(@Autowired ApplicationContext app) {
        assertThat(Place.ofAsync(app).thread()).startsWith(DEFAULT_EXECUTOR);
        verify(executor).submitCompletable(ArgumentMatchers.<Callable<?>>any());
    }
}
