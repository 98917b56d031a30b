package com.example.comparison;

import com.example.comparison.support.App;
import com.example.comparison.support.Concurrency;
import com.example.comparison.support.Library;
import com.example.comparison.support.Tags;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.cloud.context.refresh.ContextRefresher;

/** The Spring Cloud of Boot 4. The auto-configuration's own tests have that of Boot 3.5. */
@Tag(Tags.STARTER_ONLY)
class CloudRefreshTest {
    @Test
    @Tag(Tags.VIRTUAL_THREADS)
    void aRefreshChangesHowManyCallsRunAtOnce(@TempDir Path directory) throws IOException {
        Path file = Files.writeString(directory.resolve("refreshed.properties"), "relaxed.pool.workers=2");
        try (var app = App.of()
                .with(Library.CLOUD)
                .virtualThreads()
                .properties("spring.config.additional-location=" + file.toUri())
                .start()) {
            Concurrency.assertAsyncRunsAtOnce(app, 2);
            Files.writeString(file, "relaxed.pool.workers=5");
            app.getBean(ContextRefresher.class).refresh();
            Concurrency.assertAsyncRunsAtOnce(app, 5);
        }
    }
}
