package com.example.comparison;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.Boot;
import com.example.comparison.support.Http;
import com.example.comparison.support.Library;
import com.example.comparison.support.Mode;
import com.example.comparison.support.OwnExecutors;
import com.example.comparison.support.Place;
import com.example.comparison.support.Tags;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestClient;

/** With virtual threads, WebFlux runs blocking controller methods on the bean {@code applicationTaskExecutor}. */
class WebFluxTest {
    private static final String EVENT_LOOP = "reactor-http-";

    @ParameterizedTest
    @EnumSource(names = {"NONE", "ONE"})
    void withPlatformThreadsABlockingMethodStaysOnTheEventLoop(OwnExecutors executors) {
        try (var app =
                App.of(Threads.class).with(Library.WEBFLUX).with(executors).start()) {
            assertThat(Http.get(app, "/blocking")).startsWith(EVENT_LOOP);
        }
    }

    @ParameterizedTest
    @EnumSource
    @Tag(Tags.VIRTUAL_THREADS)
    void withVirtualThreadsABlockingMethodRunsOnTheSameExecutor(OwnExecutors executors) {
        String threads = switch (executors) {
            case NONE, ONE_AND_FORCE -> Mode.DEFAULT_EXECUTOR;
            case ONE, TWO -> EVENT_LOOP;
            case UNDER_BOOTS_NAME -> "own-";
        };
        try (var app = App.of(Threads.class)
                .with(Library.WEBFLUX)
                .with(executors)
                .virtualThreads()
                .start()) {
            assertThat(Http.get(app, "/blocking")).startsWith(threads);
        }
    }

    /** Boot 3.5 offers a reactive application the blocking client only if that executor exists. Boot 4 always does. */
    @ParameterizedTest
    @EnumSource(names = {"NONE", "ONE"})
    @Tag(Tags.VIRTUAL_THREADS)
    void withVirtualThreadsARestClientIsOfferedToTheSameApplications(OwnExecutors executors) {
        try (var app = App.of()
                .with(Library.WEBFLUX, Library.HTTP_CLIENTS)
                .with(executors)
                .virtualThreads()
                .start()) {
            assertThat(app.getBeanNamesForType(RestClient.Builder.class))
                    .hasSize(executors == OwnExecutors.NONE || !Boot.IS_3 ? 1 : 0);
        }
    }

    @RestController
    static class Threads {
        @GetMapping("/blocking")
        String blocking() {
            return Place.here().thread();
        }
    }
}
