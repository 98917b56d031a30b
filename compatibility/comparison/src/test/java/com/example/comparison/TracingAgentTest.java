package com.example.comparison;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.Await;
import com.example.comparison.support.ContextDecorator;
import com.example.comparison.support.Http;
import com.example.comparison.support.Jobs;
import com.example.comparison.support.Library;
import com.example.comparison.support.OwnExecutors;
import com.example.comparison.support.Place;
import com.example.comparison.support.Tags;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.test.util.ReflectionTestUtils;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RestController;

/**
 * Runs under OpenTelemetry's Java agent, and under Datadog's. The application has a jar of neither. It learns a thread's trace by sending itself a request from that thread,
 * to which the agent adds the header {@code traceparent}.
 */
@Tag(Tags.AGENT)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class TracingAgentTest {
    private static final String DATADOGS_LOG = "datadog.slf4j.simpleLogger.logFile";

    enum Handover {
        ASYNC_VOID,
        ASYNC_FUTURE,
        EXECUTE,
        SUBMIT,
        SUBMIT_COMPLETABLE,
        SUPPLY_ASYNC,
        FROM_ANOTHER_TASK
    }

    private final ConfigurableApplicationContext app =
            App.of(Traces.class).with(Library.MVC).start();

    @AfterAll
    void close() {
        app.close();
    }

    @Test
    void theApplicationHasNoOpenTelemetryJar() {
        assertThat(System.getProperty("java.class.path")).doesNotContain("opentelemetry-api", "opentelemetry-context");
    }

    @ParameterizedTest
    @EnumSource
    void theTraceContinuesOnTheDefaultExecutor(Handover handover) {
        assertTracesContinue(app, "/handover/" + handover, DEFAULT_EXECUTOR);
    }

    @Test
    @Tag(Tags.STARTER_ONLY)
    void eachTaskOfAKeyContinuesItsOwnTrace() {
        assertTracesContinue(app, "/keyed", DEFAULT_EXECUTOR);
    }

    @Test
    @EnabledIfSystemProperty(named = DATADOGS_LOG, matches = ".+")
    void eachAsyncCallHasOneSpanOfItsMethod() {
        String trace = Http.get(app, "/handover/" + Handover.ASYNC_FUTURE).substring(16, 32);
        Pattern span = Pattern.compile("\"resource\":\"Jobs\\.call\",\"trace_id\":" + new BigInteger(trace, 16) + ",");
        Path log = Path.of(System.getProperty(DATADOGS_LOG));
        Awaitility.await()
                .atMost(Duration.ofSeconds(30))
                .untilAsserted(
                        () -> assertThat(span.matcher(Files.readString(log)).results())
                                .hasSize(1));
    }

    @Test
    void theTraceContinuesInAnAsynchronousRequest() {
        assertTracesContinue(app, "/callable", DEFAULT_EXECUTOR);
    }

    @Test
    void aTaskSubmittedOutsideATraceIsInNoEarlierOne() {
        Set<String> traces = assertTracesContinue(app, "/handover/" + Handover.ASYNC_FUTURE, DEFAULT_EXECUTOR);
        for (int i = 0; i < 12; i++) {
            assertThat(Await.result(app.getBean(Jobs.class).call(app.getBean(Traces.class)::current)))
                    .isNotIn(traces);
        }
    }

    @Test
    void theTraceContinuesThroughADecorator() {
        try (var decorated =
                App.of(Traces.class, ContextDecorator.class).with(Library.MVC).start()) {
            assertTracesContinue(decorated, "/handover/" + Handover.ASYNC_VOID, DEFAULT_EXECUTOR);
            assertTracesContinue(decorated, "/handover/" + Handover.ASYNC_FUTURE, DEFAULT_EXECUTOR);
        }
    }

    @Test
    void theTraceContinuesOnAnOwnExecutor() {
        try (var own =
                App.of(Traces.class).with(Library.MVC).with(OwnExecutors.ONE).start()) {
            assertTracesContinue(own, "/handover/" + Handover.ASYNC_FUTURE, "own-");
        }
    }

    /** More requests than there are threads, each in a trace of its own. */
    private static Set<String> assertTracesContinue(ApplicationContext app, String path, String threads) {
        Set<String> traces = new HashSet<>();
        for (int i = 0; i < 12; i++) {
            List<String> reply = Http.get(app, path).lines().toList();
            assertThat(reply.get(0))
                    .as("the request's trace")
                    .matches("[0-9a-f]{32}")
                    .isNotIn(traces);
            assertThat(reply.get(1)).as("the task's trace").isEqualTo(reply.get(0));
            assertThat(reply.get(2)).startsWith(threads);
            traces.add(reply.get(0));
        }
        return traces;
    }

    @RestController
    record Traces(ApplicationContext app, Jobs jobs, AsyncTaskExecutor executor) {
        @GetMapping("/trace")
        String trace(@RequestHeader String traceparent) {
            return traceparent.split("-", -1)[1];
        }

        @GetMapping("/callable")
        Callable<String> callable() {
            return report()::get;
        }

        @GetMapping("/keyed")
        String keyed() {
            Executor ordered = ReflectionTestUtils.invokeMethod(executor, "forKey", "one key");
            Supplier<String> report = report();
            var reported = new CompletableFuture<String>();
            ordered.execute(() -> reported.complete(report.get()));
            return Await.result(reported);
        }

        @GetMapping("/handover/{handover}")
        String handOver(@PathVariable Handover handover) {
            Supplier<String> report = report();
            var reported = new CompletableFuture<String>();
            Runnable task = () -> reported.complete(report.get());
            return Await.result(
                    switch (handover) {
                        case ASYNC_VOID -> {
                            jobs.run(task);
                            yield reported;
                        }
                        case EXECUTE -> {
                            executor.execute(task);
                            yield reported;
                        }
                        case FROM_ANOTHER_TASK -> {
                            jobs.run(() -> jobs.run(task));
                            yield reported;
                        }
                        case ASYNC_FUTURE -> jobs.call(report);
                        case SUBMIT -> executor.submit(report::get);
                        case SUBMIT_COMPLETABLE -> executor.submitCompletable(report::get);
                        case SUPPLY_ASYNC -> CompletableFuture.supplyAsync(report, executor);
                    });
        }

        String current() {
            return Http.get(app, "/trace");
        }

        /** Gives three lines: the trace of this thread, then the trace and the name of the thread that calls it. */
        private Supplier<String> report() {
            String requestsTrace = current();
            return () ->
                    String.join("\n", requestsTrace, current(), Place.here().thread());
        }
    }
}
