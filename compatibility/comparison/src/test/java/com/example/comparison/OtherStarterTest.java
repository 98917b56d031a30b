package com.example.comparison;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.Library;
import com.example.comparison.support.Place;
import com.example.comparison.support.Warnings;
import java.util.concurrent.Executor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** The starter changes neither the order of other auto-configurations nor what their conditions see. */
@ExtendWith(OutputCaptureExtension.class)
class OtherStarterTest {
    @Test
    void anotherStartersTaskExecutorRunsAsyncMethods(CapturedOutput output) {
        try (var app =
                App.of().with(Library.ACME).properties("acme.executor=always").start()) {
            assertThat(Place.ofAsync(app).thread()).startsWith("acme-");
            Warnings.assertOwnExecutorIsNamed(output, "taskExecutor");
        }
    }

    @Test
    void anotherStarterStillFindsThatThereIsNoExecutor(CapturedOutput output) {
        try (var app = App.of()
                .with(Library.ACME)
                .properties("acme.executor=if-missing")
                .start()) {
            assertThat(Place.ofAsync(app).thread()).startsWith("acme-");
            Warnings.assertOwnExecutorIsNamed(output, "acmeExecutor");
        }
    }

    @Test
    void aStarterAfterBootsKeepsTheNameTaskExecutorButNotTheAsyncMethods(CapturedOutput output) {
        try (var app = App.of().with(Library.LATE_ACME).start()) {
            assertThat(Place.on(app.getBean("taskExecutor", Executor.class)).thread())
                    .startsWith("acme-");
            assertThat(Place.ofAsync(app).thread()).startsWith(DEFAULT_EXECUTOR);
            Warnings.assertNone(output);
        }
    }
}
