package com.example.comparison;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.Http;
import com.example.comparison.support.Library;
import com.example.comparison.support.OwnExecutors;
import com.example.comparison.support.Place;
import com.example.comparison.support.Tags;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

/** Spring MVC uses the bean {@code applicationTaskExecutor}, and otherwise a new thread for each request. */
class MvcAsyncTest {
    @ParameterizedTest
    @EnumSource
    void asynchronousRequestsRunOnTheSameExecutor(OwnExecutors executors) {
        String threads = switch (executors) {
            case NONE, ONE_AND_FORCE -> DEFAULT_EXECUTOR;
            case ONE, TWO -> "MvcAsync";
            case UNDER_BOOTS_NAME -> "own-";
        };
        try (var app = App.of(Threads.class).with(Library.MVC).with(executors).start()) {
            assertThat(Http.get(app, "/callable")).startsWith(threads);
            assertThat(Http.get(app, "/stream")).startsWith(threads);
        }
    }

    @Test
    @Tag(Tags.VIRTUAL_THREADS)
    void withVirtualThreadsTheyRunOnTheDefaultExecutor() {
        try (var app = App.of(Threads.class).with(Library.MVC).virtualThreads().start()) {
            assertThat(Http.get(app, "/callable")).startsWith(DEFAULT_EXECUTOR);
        }
    }

    @RestController
    static class Threads {
        @GetMapping("/callable")
        Callable<String> callable() {
            return () -> Place.here().thread();
        }

        @GetMapping("/stream")
        StreamingResponseBody stream() {
            return body -> body.write(Place.here().thread().getBytes(UTF_8));
        }
    }
}
