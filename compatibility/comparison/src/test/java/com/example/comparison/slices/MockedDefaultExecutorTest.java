package com.example.comparison.slices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.verify;

import com.example.comparison.support.Jobs;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.mockito.ArgumentMatchers;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ApplicationContext;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.bean.override.mockito.MockitoBean;

@SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.NONE)
@DirtiesContext
class MockedDefaultExecutorTest {
    @MockitoBean
    AsyncTaskExecutor executor;

    @Test
    void aMockOfTheDefaultExecutorGetsAsyncCalls(@Autowired ApplicationContext app) {
        app.getBean(Jobs.class).run(() -> {});

        assertThat(app.getBean("applicationTaskExecutor")).isSameAs(executor);
        verify(executor).submit(ArgumentMatchers.<Callable<?>>any());
    }
}
