package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.APP;
import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.get;
import static io.relaxedpools.spring.Apps.sizes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.cpu.Affinity;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.spring.internal.settings.PoolKeys;
import io.relaxedpools.spring.internal.settings.SettingValues;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Which executors get virtual threads, and which of Boot's keys then apply. */
@ExtendWith(OutputCaptureExtension.class)
class VirtualThreadSettingsTest {
    private static final ApplicationContextRunner SWITCHED_ON =
            APP.withPropertyValues("spring.threads.virtual.enabled=true");

    @ParameterizedTest
    @ValueSource(strings = {"relaxed.pool", "relaxed.executors.mail"})
    void pinningThemStopsStartUp(String group) {
        APP.withPropertyValues(group + ".threads=virtual", group + ".affinity=cores")
                .run(context -> assertThat(context)
                        .getFailure()
                        .rootCause()
                        .hasMessageContainingAll(group + ".threads", group + ".affinity", "cannot be pinned"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"relaxed.pool", "relaxed.executors.mail"})
    @EnabledForJreRange(max = JRE.JAVA_20)
    void soDoesAskingForThemBeforeJava21(String group) {
        APP.withPropertyValues(group + ".threads=virtual")
                .run(context -> assertThat(context)
                        .getFailure()
                        .rootCause()
                        .hasMessageContainingAll(group + ".threads", "needs Java 21"));
        APP.run(context -> assertThatThrownBy(context.getBean(RelaxedPoolBuilder.class)::virtualThreads)
                .isInstanceOf(UnsupportedOperationException.class)
                .hasMessageContaining("Java 21"));
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void bootsSwitchReachesTheApplicationsExecutorAlone(CapturedOutput log) {
        SWITCHED_ON.withPropertyValues("relaxed.executors.mail.workers=1").run(context -> {
            assertThat(get(context.getBean(Apps.Jobs.class).call(Apps::isVirtual)))
                    .isTrue();
            assertThat(sizes(executor(context))).isEqualTo("32767 32767 unbounded");
            assertThat(executor(context).prefersShortLivedTasks()).isFalse();
            assertThat(isVirtual(context.getBean("mail", RelaxedTaskExecutor.class)))
                    .isFalse();
            assertThat(isVirtual(context.getBean(RelaxedPoolBuilder.class).buildExecutor("built")))
                    .isFalse();
        });
        assertThat(log).contains("threads=virtual. It serves @Async methods").doesNotContain("WARN");
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void ourKeyAndTheBuilderNeedNoSwitch() {
        APP.withPropertyValues(
                        "relaxed.pool.threads=virtual",
                        "spring.task.execution.pool.core-size=3",
                        "relaxed.executors.mail.threads=virtual")
                .run(context -> {
                    RelaxedTaskExecutor built = context.getBean(RelaxedPoolBuilder.class)
                            .virtualThreads()
                            .autoWorkers()
                            .buildExecutor("built");
                    for (RelaxedTaskExecutor executor :
                            List.of(executor(context), context.getBean("mail", RelaxedTaskExecutor.class), built)) {
                        assertThat(isVirtual(executor)).isTrue();
                        assertThat(executor.prefersShortLivedTasks()).isFalse();
                    }
                    assertThat(sizes(executor(context))).isEqualTo("3 3 unbounded");
                });
    }

    @ParameterizedTest
    @ValueSource(strings = {"threads=platform", "affinity=cores"})
    @EnabledForJreRange(min = JRE.JAVA_21)
    void theSwitchGivesWayToAThreadPool(String setting) {
        SWITCHED_ON
                .withPropertyValues("relaxed.pool." + setting, "spring.task.execution.pool.core-size=3")
                .run(context -> {
                    assertThat(isVirtual(executor(context))).isFalse();
                    assertThat(sizes(executor(context))).isEqualTo("3 3 unbounded");
                    assertThat(executor(context).prefersShortLivedTasks()).isFalse();
                });
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void alsoIfACustomizerPins() {
        SWITCHED_ON
                .withBean(RelaxedPoolCustomizer.class, () -> (name, builder) -> builder.affinity(Affinity.CORES))
                .run(context -> assertThat(isVirtual(executor(context))).isFalse());
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void theKeysOfBootsThreadPoolAreIgnoredAndTheLogSaysSo(CapturedOutput log) {
        SWITCHED_ON
                .withPropertyValues(
                        "spring.task.execution.pool.core-size=1", "spring.task.execution.pool.queue-capacity=1")
                .run(context -> assertThat(sizes(executor(context))).isEqualTo("32767 32767 unbounded"));
        assertThat(log)
                .contains(
                        "[spring.task.execution.pool.core-size, spring.task.execution.pool.queue-capacity] do not apply");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            5  | relaxed.pool.algorithm=salsa                                     | 5 5 0                 | BLOCK
            -1 | relaxed.pool.algorithm=salsa                                     | 32767 32767 unbounded | REJECT
            5  | spring.task.execution.simple.reject-tasks-when-limit-reached=true | 5 5 0                | REJECT
            5  | relaxed.pool.workers=auto                                        | auto 5 0              | BLOCK
            5  | relaxed.pool.workers=9                                           | 9 9 0                 | BLOCK
            5  | relaxed.pool.capacity=unbounded                                  | 5 5 unbounded         | BLOCK
            5  | relaxed.pool.overload=caller-runs                                | 5 5 0                 | CALLER_RUNS
            """)
    @EnabledForJreRange(min = JRE.JAVA_21)
    void bootsConcurrencyLimitFillsInWhatOurKeysLeaveUnset(int limit, String setting, String sizes, Overload overload) {
        SWITCHED_ON
                .withPropertyValues("spring.task.execution.simple.concurrency-limit=" + limit, setting)
                .run(context -> {
                    assertThat(sizes(executor(context))).isEqualTo(sizes);
                    assertThat(Apps.managed(context).settings().overload()).isEqualTo(overload);
                });
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void aConcurrencyLimitOfZeroStopsStartUp() {
        SWITCHED_ON
                .withPropertyValues("spring.task.execution.simple.concurrency-limit=0")
                .run(context -> assertThat(context)
                        .getFailure()
                        .rootCause()
                        .hasMessageContainingAll("simple.concurrency-limit", "lets no task run"));
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void cancellingOnCloseIsNoKeyOfBoot3() {
        SWITCHED_ON
                .withPropertyValues("spring.task.execution.simple.cancel-remaining-tasks-on-close=true")
                .run(context -> assertThat(
                                Apps.managed(context).settings().shutdown().interrupts())
                        .isFalse());
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void aNumberGivenAtRunTimeLimitsThem() {
        SWITCHED_ON.run(context -> {
            Apps.managed(context).live().change(SettingValues.NONE.with(PoolKeys.WORKERS, 10));
            assertThat(sizes(executor(context))).isEqualTo("10 10 unbounded");
        });
        SWITCHED_ON.run(context -> {
            Apps.managed(context).live().change(SettingValues.NONE.with(PoolKeys.MAX_WORKERS, 20));
            assertThat(sizes(executor(context))).isEqualTo("20 20 unbounded");
        });
    }

    private static boolean isVirtual(RelaxedTaskExecutor executor) throws Exception {
        return get(executor.submit(Apps::isVirtual));
    }
}
