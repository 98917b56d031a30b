package com.example.comparison.jpa;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.comparison.support.App;
import com.example.comparison.support.Boot;
import com.example.comparison.support.OwnExecutors;
import com.example.comparison.support.Probe;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** In the background, JPA starts on the application's only {@code AsyncTaskExecutor}, or on the one of Boot's name. */
class JpaBootstrapTest {
    private static final String DEFERRED = "spring.data.jpa.repositories.bootstrap-mode=deferred";

    @ParameterizedTest
    @EnumSource(names = "TWO", mode = EnumSource.Mode.EXCLUDE)
    void aDeferredStartRunsOnTheSameExecutor(OwnExecutors executors) {
        assertStartsOn(Database.app().with(executors).properties(DEFERRED), threadsOf(executors));
    }

    @ParameterizedTest
    @EnumSource(names = {"NONE", "ONE"})
    void theOtherKeyForABackgroundStartChoosesTheSameExecutor(OwnExecutors executors) {
        String key = Boot.IS_3 ? "spring.data.jpa.repositories.bootstrap-mode=lazy" : "spring.jpa.bootstrap=async";
        assertStartsOn(Database.app().with(executors).properties(key), threadsOf(executors));
    }

    @Test
    void ofTwoOwnExecutorsADeferredStartTakesNeither() {
        App application = Database.app().with(OwnExecutors.TWO).properties(DEFERRED);
        if (Boot.IS_3) {
            assertStartsOn(application, Thread.currentThread().getName());
        } else {
            assertThatThrownBy(() -> application.start().close())
                    .hasStackTraceContaining("BootstrapExecutorRequiredException");
        }
    }

    @Test
    void aNamedExecutorOfTheStartersDoesNotCount() {
        assertStartsOn(
                Database.app().with(OwnExecutors.ONE).properties(DEFERRED, "relaxed.executors.mail.workers=2"), "own-");
    }

    @Test
    void byDefaultItStartsInTheForeground() {
        assertStartsOn(Database.app(), Thread.currentThread().getName());
    }

    private static String threadsOf(OwnExecutors executors) {
        return executors == OwnExecutors.NONE || executors == OwnExecutors.ONE_AND_FORCE ? DEFAULT_EXECUTOR : "own-";
    }

    private static void assertStartsOn(App application, String threads) {
        try (var app = application.start()) {
            assertThat(app.getBean(Entries.class).count()).isZero();
            assertThat(app.getBean(Probe.class).next().thread()).startsWith(threads);
        }
    }
}
