package com.example.comparison;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.comparison.support.App;
import com.example.comparison.support.Await;
import com.example.comparison.support.Caller;
import com.example.comparison.support.Concurrency;
import com.example.comparison.support.ContextDecorator;
import com.example.comparison.support.Gate;
import com.example.comparison.support.Jobs;
import com.example.comparison.support.OwnExecutors;
import com.example.comparison.support.Place;
import com.example.comparison.support.Tags;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.springframework.core.task.TaskRejectedException;

/** {@code @Async} under {@code spring.threads.virtual.enabled=true}. */
class VirtualThreadsTest {
    private static final String LIMIT = "spring.task.execution.simple.concurrency-limit=2";
    private static final InheritableThreadLocal<String> USER = new InheritableThreadLocal<>();

    @Test
    @Tag(Tags.VIRTUAL_THREADS)
    void twoHundredCallsAreInsideAtOnceWhateverThePoolsKeysSay() {
        try (var app = App.of()
                        .virtualThreads()
                        .properties("spring.task.execution.pool.max-size=8")
                        .start();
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
            assertThat(place.thread()).startsWith(DEFAULT_EXECUTOR);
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

    @Test
    @Tag(Tags.VIRTUAL_THREADS)
    void aCallInheritsFromItsOwnCaller() {
        try (var app = App.of().virtualThreads().start()) {
            for (String user : List.of("alice", "bob")) {
                USER.set(user);
                assertThat(Await.result(app.getBean(Jobs.class).call(USER::get)))
                        .isEqualTo(user);
            }
        } finally {
            USER.remove();
        }
    }

    @Test
    @Tag(Tags.VIRTUAL_THREADS)
    void theConcurrencyLimitHoldsACaller() {
        try (var app = App.of().virtualThreads().properties(LIMIT).start()) {
            Jobs jobs = app.getBean(Jobs.class);
            CompletableFuture<Void> third;
            try (var gate = new Gate()) {
                jobs.run(gate::enter);
                jobs.run(gate::enter);
                gate.awaitInside(2);
                third = CompletableFuture.runAsync(() -> jobs.run(gate::enter));
                gate.assertNoMoreEnter();
                assertThat(third).isNotDone();
            }
            Await.result(third);
        }
    }

    @Test
    @Tag(Tags.VIRTUAL_THREADS)
    void orRejectsItIfAskedTo() {
        String reject = "spring.task.execution.simple.reject-tasks-when-limit-reached=true";
        try (var app = App.of().virtualThreads().properties(LIMIT, reject).start();
                var gate = new Gate()) {
            Jobs jobs = app.getBean(Jobs.class);
            jobs.run(gate::enter);
            jobs.run(gate::enter);
            gate.awaitInside(2);
            assertThatThrownBy(() -> jobs.run(gate::enter)).isInstanceOf(TaskRejectedException.class);
        }
    }

    @Test
    @Tag(Tags.VIRTUAL_THREADS)
    @Tag(Tags.STARTER_ONLY)
    void workersLimitsThemWithoutHoldingACaller() {
        try (var app =
                App.of().virtualThreads().properties("relaxed.pool.workers=4").start()) {
            assertThat(Place.ofAsync(app).virtual()).isTrue();
            Concurrency.assertAsyncRunsAtOnce(app, 4);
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
