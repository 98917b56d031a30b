package com.example.comparison;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.Caller;
import com.example.comparison.support.ContextDecorator;
import com.example.comparison.support.Gate;
import com.example.comparison.support.Jobs;
import com.example.comparison.support.OwnExecutors;
import com.example.comparison.support.Place;
import com.example.comparison.support.Tags;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code @Async} under {@code spring.threads.virtual.enabled=true}. */
class VirtualThreadsTest {
    @Test
    @Tag(Tags.VIRTUAL_THREADS)
    void twoHundredCallsAreInsideAtOnce() {
        try (var app = App.of().virtualThreads().start();
                var gate = new Gate()) {
            for (int i = 0; i < 200; i++) {
                app.getBean(Jobs.class).run(gate::enter);
            }
            gate.awaitInside(200);
        }
    }

    @Test
    @Tag(Tags.VIRTUAL_THREADS)
    void aCallRunsOnAVirtualThreadWithItsCallersContext() {
        try (var app = App.of(ContextDecorator.class).virtualThreads().start()) {
            Place place = Caller.ALICE.calls(() -> Place.ofAsync(app));
            assertThat(place.thread()).startsWith("task-");
            assertThat(place.virtual()).isTrue();
            assertThat(place.caller()).isEqualTo(Caller.ALICE);
        }
    }

    @Test
    @Tag(Tags.VIRTUAL_THREADS)
    void anOwnExecutorKeepsItsCalls() {
        try (var app = App.of().with(OwnExecutors.ONE).virtualThreads().start()) {
            assertThat(Place.ofAsync(app).thread()).startsWith("own-");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"workers=4", "max-workers=64", "capacity=100"})
    @Tag(Tags.VIRTUAL_THREADS)
    void aSizeForThePoolAsksForThePool(String size) {
        try (var app =
                App.of().virtualThreads().properties("relaxed.pool." + size).start()) {
            assertThat(Place.ofAsync(app).thread()).startsWith(DEFAULT_EXECUTOR);
        }
    }

    @Test
    @EnabledForJreRange(max = JRE.JAVA_20)
    void beforeJava21TheKeyChangesNothing() {
        try (var app = App.of().virtualThreads().start()) {
            assertThat(Place.ofAsync(app).thread()).startsWith(DEFAULT_EXECUTOR);
        }
    }
}
