package com.example.comparison;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.BatchJob;
import com.example.comparison.support.Library;
import com.example.comparison.support.OwnExecutors;
import com.example.comparison.support.Place;
import com.example.comparison.support.Probe;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BatchTest {
    @ParameterizedTest
    @EnumSource(names = {"NONE", "ONE"})
    void withoutABatchExecutorAJobRunsOnTheLaunchingThread(OwnExecutors executors) {
        try (var app = App.of(BatchJob.class)
                .with(Library.BATCH, Library.JDBC)
                .with(executors)
                .start()) {
            assertThat(app.getBean(Probe.class).next().thread())
                    .isEqualTo(Thread.currentThread().getName());
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"NONE", "ONE"})
    void aBatchExecutorRunsJobsAndNothingElse(OwnExecutors executors) {
        try (var app = App.of(BatchJob.class, BatchJob.OwnExecutor.class)
                .with(Library.BATCH, Library.JDBC)
                .with(executors)
                .start()) {
            assertThat(app.getBean(Probe.class).next().thread()).startsWith("batch-");
            assertThat(Place.ofAsync(app).thread())
                    .startsWith(executors == OwnExecutors.NONE ? DEFAULT_EXECUTOR : "own-");
        }
    }
}
