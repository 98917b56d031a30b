package com.example.comparison.aot;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.Tags;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Generated code fixes the beans at build time, but must leave the values of settings to run time. */
class AotTest {
    @Test
    void theDefaultExecutorTakesItsSizeAtRunTime(@TempDir Path directory) throws Exception {
        assertThat(new AotBuild(directory).run(Map.of("POOL_SIZE", "3")))
                .contains(
                        "generated code: true",
                        "@Async: alice on " + DEFAULT_EXECUTOR,
                        "request: " + DEFAULT_EXECUTOR,
                        "injected: " + DEFAULT_EXECUTOR,
                        "background bean: " + DEFAULT_EXECUTOR);
    }

    @Test
    @Tag(Tags.STARTER_ONLY)
    void keysTimeoutsAndMetersOfMethodsWork(@TempDir Path directory) throws Exception {
        assertThat(new AotBuild(directory, AotBuild.WITH_ORDERS)
                        .run(Map.of("POOL_SIZE", "3", "ORDER_TIMEOUT", "250ms")))
                .contains(
                        "generated code: true",
                        "timeout: java.util.concurrent.TimeoutException: Ledger.hang timed out after 0.25s",
                        "posted while the key is held: 0",
                        "in order: true",
                        "posts counted: 1000.0");
    }

    @Test
    void anOwnExecutorKeepsItsWork(@TempDir Path directory) throws Exception {
        assertThat(new AotBuild(directory, "--own-executor=true").run(Map.of("POOL_SIZE", "2")))
                .contains(
                        "generated code: true",
                        "@Async: alice on own-",
                        "request: MvcAsync",
                        "injected: own-",
                        "background bean: main");
    }
}
