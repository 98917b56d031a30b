package com.example.comparison;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.OwnExecutors;
import com.example.comparison.support.Place;
import com.example.comparison.support.Pools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.context.annotation.Bean;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** Boot makes {@code applicationTaskExecutor}, if there is one, the {@code bootstrapExecutor}. */
class BackgroundBeanTest {
    @ParameterizedTest
    @EnumSource
    void aBackgroundBeanIsCreatedOnTheSameExecutor(OwnExecutors executors) {
        String threads = switch (executors) {
            case NONE, ONE_AND_FORCE -> DEFAULT_EXECUTOR;
            case ONE, TWO -> Thread.currentThread().getName();
            case UNDER_BOOTS_NAME -> "own-";
        };
        try (var app = App.of(Background.class).with(executors).start()) {
            assertThat(app.getBean(Place.class).thread()).startsWith(threads);
        }
    }

    @Test
    void anOwnBootstrapExecutorIsKept() {
        try (var app = App.of(Background.class, OwnBootstrapExecutor.class).start()) {
            assertThat(app.getBean(Place.class).thread()).startsWith("bootstrap-");
        }
    }

    static class Background {
        @Bean(bootstrap = Bean.Bootstrap.BACKGROUND)
        Place place() {
            return Place.here();
        }
    }

    static class OwnBootstrapExecutor {
        @Bean
        ThreadPoolTaskExecutor bootstrapExecutor() {
            return Pools.ofTwoThreads("bootstrap-");
        }
    }
}
