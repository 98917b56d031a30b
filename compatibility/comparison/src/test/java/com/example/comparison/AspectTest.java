package com.example.comparison;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.Jobs;
import com.example.comparison.support.Place;
import com.example.comparison.support.Probe;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.annotation.Around;
import org.aspectj.lang.annotation.Aspect;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AspectTest {
    @ParameterizedTest(name = "proxy-target-class={0}")
    @ValueSource(booleans = {true, false})
    void adviceOnTheDefaultExecutorRunsOnceForEachSubmission(boolean proxyTargetClass) {
        try (var app = App.of(Submissions.class)
                .properties("spring.aop.proxy-target-class=" + proxyTargetClass)
                .start()) {
            Probe probe = app.getBean(Probe.class);
            app.getBean(Jobs.class).run(probe::record);

            assertThat(probe.next().thread()).startsWith(DEFAULT_EXECUTOR);
            assertThat(Place.ofAsync(app).thread()).startsWith(DEFAULT_EXECUTOR);
            assertThat(app.getBean(Submissions.class).methods).containsExactly("submit", "submitCompletable");
        }
    }

    @Aspect
    static class Submissions {
        final List<String> methods = new CopyOnWriteArrayList<>();

        @Around("execution(* org.springframework.core.task.AsyncTaskExecutor+.submit*(..))")
        Object record(ProceedingJoinPoint call) throws Throwable {
            methods.add(call.getSignature().getName());
            return call.proceed();
        }
    }
}
