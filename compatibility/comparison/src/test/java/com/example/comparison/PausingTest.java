package com.example.comparison;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.Await;
import com.example.comparison.support.Boot;
import com.example.comparison.support.Gate;
import com.example.comparison.support.Jobs;
import com.example.comparison.support.SmallApp;
import com.example.comparison.support.Tags;
import java.util.List;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.test.util.ReflectionTestUtils;

/** A context that is stopped or paused, as the cache of test contexts does, while a long task runs. */
class PausingTest {
    @Test
    void stoppingTakesNoLongerThanThePhasesLimitAndHoldsNewTasksUntilTheStart() {
        try (var app = SmallApp.start(List.of(
                        "spring.lifecycle.timeout-per-shutdown-phase=100ms",
                        "spring.task.execution.shutdown.await-termination-period=5m"));
                var first = new Gate();
                var second = new Gate()) {
            Jobs jobs = app.getBean(Jobs.class);
            jobs.run(first::enter);
            first.awaitInside(1);
            Await.result(Await.onNewThread(app::stop));
            jobs.run(second::enter);
            second.assertNoMoreEnter();
            app.start();
            second.awaitInside(1);
        }
    }

    @Test
    @Tag(Tags.VIRTUAL_THREADS)
    void virtualThreadsAreNeitherAwaitedNorPaused() {
        try (var app = SmallApp.start(List.of(
                        "spring.threads.virtual.enabled=true", "spring.lifecycle.timeout-per-shutdown-phase=5m"));
                var gate = new Gate()) {
            Jobs jobs = app.getBean(Jobs.class);
            jobs.run(gate::enter);
            gate.awaitInside(1);
            Await.result(Await.onNewThread(() -> ReflectionTestUtils.invokeMethod(app, Boot.IS_3 ? "stop" : "pause")));
            Future<Boolean> ran = jobs.call(() -> true);
            assertThat(Await.result(ran)).isTrue();
        }
    }
}
