package com.example.comparison.slices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.verify;

import com.example.comparison.support.Jobs;
import com.example.comparison.support.OwnExecutors;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.mockito.ArgumentMatchers;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.bean.override.mockito.MockitoBean;

/** A mock replaces a bean by its type, which fails if a second bean of that type is a candidate. */
@SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.NONE)
@Import(OwnExecutors.Own.class)
@DirtiesContext
class MockedExecutorTest {
    @MockitoBean
    AsyncTaskExecutor executor;

    @Test
    void aMockOfTheApplicationsOnlyExecutorGetsItsAsyncCalls(@Autowired ApplicationContext app) {
        app.getBean(Jobs.class).run(() -> {});

        assertThat(app.getBean("ownExecutor")).isSameAs(executor);
        verify(executor).submit(ArgumentMatchers.<Callable<?>>any());
    }
}
