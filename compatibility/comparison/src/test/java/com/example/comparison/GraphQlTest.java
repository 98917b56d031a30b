package com.example.comparison;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.Gate;
import com.example.comparison.support.Http;
import com.example.comparison.support.Library;
import com.example.comparison.support.OwnExecutors;
import com.example.comparison.support.Place;
import com.example.comparison.support.Probe;
import com.example.comparison.support.Tags;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.stereotype.Controller;

/** GraphQL on WebFlux takes the bean {@code applicationTaskExecutor}, and asks it whether it prefers short tasks. */
class GraphQlTest {
    private static final String EVENT_LOOP = "reactor-http-";

    @ParameterizedTest
    @EnumSource(names = {"NONE", "ONE_AND_FORCE", "UNDER_BOOTS_NAME"})
    void aCallableRunsOnTheExecutorOfBootsName(OwnExecutors executors) {
        try (var app = graphQl(CallableQuery.class).with(executors).start()) {
            assertThat(placeOf(app, "callable").thread())
                    .startsWith(executors == OwnExecutors.UNDER_BOOTS_NAME ? "own-" : DEFAULT_EXECUTOR);
        }
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void besideAnOwnExecutorGraphQlHasNoneForACallable(CapturedOutput output) {
        try (var app = graphQl(CallableQuery.class).with(OwnExecutors.ONE).start()) {
            assertThat(Http.body(query(app, "callable"))).contains("INTERNAL_ERROR");
            assertThat(output.getAll()).contains("Executor not provided");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"NONE", "ONE"})
    void withPlatformThreadsABlockingMethodStaysOnTheEventLoop(OwnExecutors executors) {
        try (var app = graphQl().with(executors).start()) {
            assertThat(placeOf(app, "blocking").thread()).startsWith(EVENT_LOOP);
        }
    }

    @ParameterizedTest
    @EnumSource
    @Tag(Tags.VIRTUAL_THREADS)
    void withVirtualThreadsABlockingMethodLeavesTheEventLoopOnlyForBootsExecutor(OwnExecutors executors) {
        boolean leaves = executors == OwnExecutors.NONE || executors == OwnExecutors.ONE_AND_FORCE;
        try (var app = graphQl().with(executors).virtualThreads().start()) {
            Place place = placeOf(app, "blocking");
            assertThat(place.thread()).startsWith(leaves ? DEFAULT_EXECUTOR : EVENT_LOOP);
            assertThat(place.virtual()).isEqualTo(leaves);
        }
    }

    @Test
    @Tag(Tags.VIRTUAL_THREADS)
    void withVirtualThreadsARequestIsAnsweredWhileSixtyFourOthersAreHeld() {
        try (var app = graphQl().virtualThreads().start()) {
            List<Future<HttpResponse<String>>> held = new ArrayList<>();
            try (Gate gate = app.getBean(Gate.class)) {
                for (int i = 0; i < 64; i++) {
                    held.add(query(app, "held"));
                }
                gate.awaitInside(64);
                assertThat(placeOf(app, "blocking").virtual()).isTrue();
            }
            assertThat(held)
                    .allSatisfy(response -> assertThat(Http.body(response)).contains("\"held\":true"));
        }
    }

    @Test
    @Tag(Tags.VIRTUAL_THREADS)
    void withVirtualThreadsABlockingMethodAlsoLeavesTheEventLoopForAPlatformPool() {
        try (var app = graphQl()
                .virtualThreads()
                .properties("relaxed.pool.threads=platform")
                .start()) {
            assertThat(placeOf(app, "blocking").thread()).startsWith(DEFAULT_EXECUTOR);
        }
    }

    private static App graphQl(Class<?>... controllers) {
        return App.of(Stream.concat(Stream.of(Gate.class, BlockingQueries.class), Stream.of(controllers))
                        .toArray(Class<?>[]::new))
                .with(Library.WEBFLUX, Library.GRAPHQL);
    }

    private static Place placeOf(ApplicationContext app, String field) {
        assertThat(Http.body(query(app, field))).contains("\"" + field + "\":true");
        return app.getBean(Probe.class).next();
    }

    private static Future<HttpResponse<String>> query(ApplicationContext app, String field) {
        return Http.send(Http.request(app, "/graphql")
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString("{\"query\": \"{ " + field + " }\"}")));
    }

    @Controller
    record BlockingQueries(Probe probe, Gate gate) {
        @QueryMapping
        boolean blocking() {
            probe.record();
            return true;
        }

        @QueryMapping
        boolean held() {
            gate.enter();
            return true;
        }
    }

    @Controller
    record CallableQuery(Probe probe) {
        @QueryMapping
        Callable<Boolean> callable() {
            return () -> {
                probe.record();
                return true;
            };
        }
    }
}
