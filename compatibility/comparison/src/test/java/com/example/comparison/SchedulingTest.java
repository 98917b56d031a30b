package com.example.comparison;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.OwnExecutors;
import com.example.comparison.support.Probe;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;

class SchedulingTest {
    @ParameterizedTest
    @EnumSource(names = {"NONE", "ONE"})
    void scheduledMethodsStayOnBootsScheduler(OwnExecutors executors) {
        try (var app = App.of(Timer.class).with(executors).start()) {
            assertThat(app.getBean(Probe.class).next().thread()).startsWith("scheduling-");
        }
    }

    @EnableScheduling
    record Timer(Probe probe) {
        @Scheduled(initialDelay = 0)
        void once() {
            probe.record();
        }
    }
}
