package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.APP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.scheduling.annotation.Async;

/** An annotation that cannot work stops start-up, and says where and why. */
class RelaxedTaskChecksTest {
    static class Malformed {
        @Async
        @RelaxedTask(key = "#id +")
        void send(String id) {}
    }

    static class Misspelt {
        @Async
        @RelaxedTask(key = "'a' + #idd.length")
        void send(String id) {}
    }

    static class Timed {
        @Async
        @RelaxedTask(timeout = "${limit}")
        void send() {}
    }

    static class NotAsync implements Runnable {
        @Override
        public void run() {}

        @RelaxedTask
        void send() {}
    }

    static class Hidden {
        @Async
        @RelaxedTask
        @SuppressWarnings("UnusedMethod")
        private void send() {}
    }

    static class Valued {
        @Async
        @RelaxedTask
        String send() {
            return "";
        }
    }

    static class Elsewhere {
        @Async("own")
        @RelaxedTask
        void send() {}
    }

    static class Nowhere {
        @Async("absent")
        @RelaxedTask
        void send() {}
    }

    @RelaxedTask(key = "#id")
    static class Uneven {
        @Async
        void post(String id) {}

        @Async
        void send() {}
    }

    @RelaxedTask
    static class Idle {
        void send() {}
    }

    static Stream<Arguments> mistakes() {
        return Stream.of(
                arguments(Malformed.class, ".send: the key '#id +' is malformed"),
                arguments(
                        Misspelt.class,
                        ".send: the key ''a' + #idd.length' uses #idd, but the parameters are [a0, id, p0]"),
                arguments(
                        Timed.class,
                        ".send: the timeout must be a duration above zero, such as 500ms or 30s, but was '${limit}'"),
                arguments(NotAsync.class, ".send: it is not @Async"),
                arguments(Hidden.class, ".send: it is private or static"),
                arguments(Valued.class, ".send: it must return void, Future or CompletableFuture"),
                arguments(Elsewhere.class, ".send: its executor is not a RelaxedTaskExecutor"),
                arguments(Nowhere.class, ".send: its executor cannot be found: No bean named 'absent'"),
                arguments(Uneven.class, ".send: the key '#id' uses #id"),
                arguments(Idle.class, ": it has no @Async method"));
    }

    @ParameterizedTest
    @MethodSource("mistakes")
    void aMistakeStopsStartUpEvenInALazyBean(Class<?> type, String message) {
        for (boolean lazy : new boolean[] {false, true}) {
            assertFails(
                    APP.withBean("own", SimpleAsyncTaskExecutor.class)
                            .withPropertyValues("spring.task.execution.mode=force")
                            .withBean("mistaken", type, null, definition -> definition.setLazyInit(lazy)),
                    type.getName() + message);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"soon", "0", "-1s"})
    void aTimeoutIsADurationAboveZero(String limit) {
        assertFails(APP.withBean(Timed.class).withPropertyValues("limit=" + limit), "but was '" + limit + "'");
    }

    @Test
    void aBlankPlaceholderMeansNoTimeout() {
        Orders.app("platform")
                .withPropertyValues("brief=")
                .run(context -> assertThat(
                                Apps.get(context.getBean(Orders.class).brief(() -> 1)))
                        .isEqualTo(1));
    }

    static class Disguise {
        @Bean
        @Lazy
        Runnable disguised() {
            return new NotAsync();
        }
    }

    @Test
    void aBeanWhoseClassIsNotKnownAheadIsCheckedWhenItIsCreated() {
        APP.withUserConfiguration(Disguise.class)
                .run(context -> assertThatThrownBy(() -> context.getBean("disguised"))
                        .hasMessageContaining("NotAsync.send: it is not @Async"));
    }

    private static void assertFails(ApplicationContextRunner app, String message) {
        app.run(context -> assertThat(context).getFailure().hasMessageContaining(message));
    }

    static class Sealed {
        @Async
        @RelaxedTask(key = "'one'")
        final CompletableFuture<Thread> send() {
            return CompletableFuture.completedFuture(Thread.currentThread());
        }
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void aFinalMethodRunsInItsCallerAsOnBootButWithAWarning(CapturedOutput log) {
        Apps.APP
                .withBean(Sealed.class)
                .run(context ->
                        assertThat(context.getBean(Sealed.class).send()).isCompletedWithValue(Thread.currentThread()));
        assertThat(log).containsOnlyOnce("Sealed.send is final");
    }
}
