package io.relaxedpools.spring.internal.settings;

import static io.relaxedpools.spring.Apps.APP;
import static io.relaxedpools.spring.Apps.await;
import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.PoolStats.FenceMode;
import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.atomic.ContentionProfile;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.spring.Apps;
import io.relaxedpools.spring.RelaxedPoolBuilder;
import io.relaxedpools.spring.RelaxedPoolsAutoConfiguration;
import io.relaxedpools.spring.internal.task.PoolRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.mock.env.MockEnvironment;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

class SettingsTest {

    @ParameterizedTest
    @CsvSource({
        "SALSA, SALSA",
        "' Salsa ', SALSA",
        "kfifo, K_FIFO",
        "K_FIFO, K_FIFO",
        "k-FIFO, K_FIFO",
        "CAFÉ, CAFE",
        "café, CAFE",
        "cafÃ©, CAFE",
        "MsQueue, MS_QUEUE",
        "work stealing, WORK_STEALING"
    })
    void algorithmsAreReadAsPeopleTypeThem(String typed, String meant) {
        assertThat(read("relaxed.pool.algorithm=" + typed)
                        .pool(SettingValues.NONE)
                        .get(PoolKeys.ALGORITHM))
                .map(Algorithm::name)
                .contains(meant);
    }

    @Test
    void yamlMayLeaveValuesBlankAndUseWordsAndPlaceholders() throws IOException {
        String yaml = """
                size: 3
                relaxed:
                  pool:
                    workers: ${size}
                    maxWorkers: 1_000
                    capacity:
                    stuck-after: off
                    k: auto
                  executors:
                    bulkMail: { capacity: unbounded }
                    plain:
                    unused: { enabled: false }
                  backoff:
                """;
        RelaxedSettings settings = RelaxedSettings.read(yaml(yaml));
        assertThat(settings.pool(SettingValues.NONE).get(PoolKeys.WORKERS)).contains(3);
        assertThat(settings.pool(SettingValues.NONE).get(PoolKeys.MAX_WORKERS)).contains(1000);
        assertThat(settings.pool(SettingValues.NONE).get(PoolKeys.CAPACITY)).isEmpty();
        assertThat(settings.pool(SettingValues.NONE).get(PoolKeys.STUCK_AFTER)).contains(Duration.ZERO);
        assertThat(PoolKeys.spec(settings.pool(SettingValues.NONE), ContentionPolicy.none())
                        .isAdaptiveK())
                .isTrue();
        assertThat(settings.executors()).containsOnlyKeys("bulkMail", "plain");
        assertThat(settings.executors().get("bulkMail").get(PoolKeys.CAPACITY)).contains(Integer.MAX_VALUE);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            relaxed.pool.algorithm=salza            | salza      | salsa,
            relaxed.pool.workers=0                  | 0          | from 1 to 32767
            relaxed.pool.workers=many               | many       | from 1 to 32767
            relaxed.pool.workers=${missing}         | ${missing} | from 1 to 32767
            relaxed.pool.max-workers=99999999999    | 9999       | from 1 to 32767
            relaxed.pool.capacity=-1                | -1         | or unbounded
            relaxed.pool.chunk-size=65537           | 65537      | from 1 to 65536
            relaxed.pool.k=0                        | 0          | or auto
            relaxed.pool.tree-height=21             | 21         | from 0 to 20
            relaxed.pool.keep-alive=-1s             | -1s        | zero or more
            relaxed.pool.block-timeout=soon         | soon       | such as 500ms
            relaxed.pool.enabled=maybe              | maybe      | true or false
            relaxed.pool.affinity=sockets           | sockets    | none, cores, numa-nodes
            relaxed.executors.myMail.overload=drop  | drop       | reject, caller-runs, block
            relaxed.queues.events.partitions=1025   | 1025       | from 1 to 1024
            relaxed.backoff.policy=fast             | fast       | auto, none, constant
            relaxed.backoff.profile=pentium         | pentium    | auto, calibrate,
            relaxed.backoff.mcs.max-wait=2s         | 2s         | from 1ns to 1s
            spring.task.execution.pool.core-size=-2 | -2         | from 0 to 32767
            relaxed.pool.wrokers=2                  | not a setting | Did you mean relaxed.pool.workers?
            relaxed.pool.max.workers=2              | not a setting | Did you mean relaxed.pool.max-workers?
            relaxed.executor.mail.workers=2         | not a setting | Did you mean relaxed.executors.mail.workers?
            relaxed.executors.mail.capacty=2        | not a setting | Did you mean relaxed.executors.mail.capacity?
            relaxed.executors.mail=salsa            | not a setting | under relaxed.executors.mail: enabled, algorithm
            relaxed.queues.events.workers=2         | not a setting | under relaxed.queues.events: algorithm, capacity
            relaxed.pool.core-size=2                | not a setting | workers, max-workers
            relaxed.algorithm=salsa                 | not a setting | pool, executors, queues, groups, backoff
            """)
    void aMistakeIsReportedWithItsKeyItsValueAndTheFix(String property, String problem, String fix) {
        assertThatThrownBy(() -> read(property)).isInstanceOfSatisfying(InvalidSettingException.class, e -> {
            assertThat(e.problem).contains(property.substring(0, property.indexOf('=')), problem);
            assertThat(e.fix).contains(fix);
        });
    }

    @ParameterizedTest
    @CsvSource({
        "relaxed.pool.workers=9, relaxed.pool.max-workers=4",
        "relaxed.pool.workers=9, spring.task.execution.pool.max-size=4",
        "relaxed.executors.mail.workers=9, relaxed.executors.mail.max-workers=4"
    })
    void aContradictionNamesBothKeys(String workers, String max) {
        assertThatThrownBy(() -> read(workers, max).pool(SettingValues.NONE))
                .hasMessageContainingAll(max.replace("=", " is "), workers.replace("=9", " (9)"));
    }

    @Test
    void bootsCounterpartsApplyWhereOurKeysAreUnset() {
        ApplicationContextRunner boots = APP.withPropertyValues(
                "spring.task.execution.pool.core-size=3",
                "spring.task.execution.pool.max-size=2147483647",
                "spring.task.execution.pool.queue-capacity=7",
                "spring.task.execution.pool.keep-alive=11s",
                "spring.task.execution.thread-name-prefix=theirs-",
                "spring.task.execution.shutdown.await-termination-period=13s");
        boots.run(context -> {
            RelaxedExecutor core = executor(context).getRelaxedExecutor();
            assertThat(List.of(core.workers(), core.maxWorkers(), core.spec().capacity()))
                    .containsExactly(3, 32_767, 7);
            assertThat(Apps.managed(context).settings().keepAlive()).hasSeconds(11);
            assertThat(Apps.managed(context).settings().shutdown().afterInterrupt())
                    .hasSeconds(13);
            assertThat(Apps.asyncThread(context)).startsWith("theirs-");
        });
        boots.withPropertyValues("relaxed.pool.workers=5", "relaxed.pool.thread-name-prefix=ours-")
                .run(context -> {
                    assertThat(executor(context).getRelaxedExecutor().workers()).isEqualTo(5);
                    assertThat(Apps.asyncThread(context)).startsWith("ours-");
                });
    }

    @ParameterizedTest
    @CsvSource({
        "unrelated=1, PT30S, PT30S",
        "spring.lifecycle.timeout-per-shutdown-phase=5m, PT5M, PT5M",
        "spring.task.execution.shutdown.await-termination-period=-1s, PT30S, PT30S",
        "relaxed.pool.shutdown-timeout=1s, PT1S, PT30S"
    })
    void anUnsetShutdownTimeoutFollowsSpringsLimitForAPhase(String setting, Duration application, Duration others) {
        APP.withPropertyValues(setting, "relaxed.executors.mail.workers=1").run(context -> {
            context.getBean(RelaxedPoolBuilder.class).buildExecutor("built");
            assertThat(context.getBean(PoolRegistry.class).executors())
                    .hasSize(3)
                    .allSatisfy(executor -> assertThat(
                                    executor.settings().shutdown().timeout())
                            .isEqualTo(executor.name().equals("applicationTaskExecutor") ? application : others));
        });
    }

    @Test
    void membarrierIsAskedForOnlyWhereASettingSaysSo() {
        PoolSpec full = PoolSpec.of(Algorithm.SALSA);
        APP.withPropertyValues("relaxed.executors.mail.fence=membarrier", "relaxed.queues.events.fence=MEMBARRIER")
                .run(context -> {
                    context.getBean(RelaxedPoolBuilder.class)
                            .fence(FenceMode.MEMBARRIER)
                            .buildQueue("built");
                    assertThat(context.getBean(PoolRegistry.class).all())
                            .hasSize(4)
                            .allSatisfy(pool -> assertThat(pool.spec().get())
                                    .isEqualTo(
                                            pool.name().equals("applicationTaskExecutor")
                                                    ? full
                                                    : full.withMembarrier()));
                });
    }

    @Test
    void bootsQueuelessPoolStillGrowsWithoutLimit() {
        assertThat(read("spring.task.execution.pool.queue-capacity=0")
                        .pool(SettingValues.NONE)
                        .get(PoolKeys.MAX_WORKERS))
                .contains(32_767);
    }

    @Test
    void bootsCoreThreadsCanStillBeKept() {
        APP.withPropertyValues(
                        "spring.task.execution.pool.allow-core-thread-timeout=false",
                        "relaxed.pool.workers=1",
                        "relaxed.pool.keep-alive=0s")
                .run(context -> {
                    Thread worker = get(executor(context).submit(Thread::currentThread));
                    await().until(() -> worker.getState() == Thread.State.WAITING);
                    assertThat(get(executor(context).submit(Thread::currentThread)))
                            .isSameAs(worker);
                });
    }

    @Test
    void theBackoffPolicyIsABeanThatThePoolsUse() {
        APP.run(context -> assertThat(context.getBean(ContentionPolicy.class)).isEqualTo(ContentionPolicy.auto()));
        APP.withPropertyValues(
                        "relaxed.backoff.profile=Xeon", "relaxed.backoff.policy=MCS", "relaxed.backoff.mcs.threshold=3")
                .run(context -> {
                    ContentionPolicy.Mcs xeon = ContentionProfile.named("xeon").mcs();
                    assertThat(executor(context).getRelaxedExecutor().spec().contentionPolicy())
                            .isSameAs(context.getBean(ContentionPolicy.class))
                            .isEqualTo(ContentionPolicy.mcs(3, xeon.operations(), xeon.maxWait()));
                });
        ContentionPolicy own = ContentionPolicy.constant(Duration.ofNanos(7));
        APP.withBean(ContentionPolicy.class, () -> own)
                .run(context -> assertThat(
                                executor(context).getRelaxedExecutor().spec().contentionPolicy())
                        .isSameAs(own));
    }

    @ParameterizedTest
    @EnumSource(ContentionPolicy.Kind.class)
    void theYamlOfAProfileGivesThatProfileOnAnyMachine(ContentionPolicy.Kind kind) throws IOException {
        ContentionProfile sparc = ContentionProfile.named("sparc");
        String yaml = sparc.toYaml().replace("policy: exponential", "policy: " + Key.spell(kind));
        assertThat(BackoffKeys.policy(RelaxedSettings.read(yaml(yaml)).backoff(), ContentionProfile.named("generic")))
                .isEqualTo(sparc.policy(kind));
    }

    @Test
    void contradictoryPausesStopStartUp() {
        APP.withPropertyValues("relaxed.backoff.exponential.initial-pause=1s")
                .run(context -> assertThat(context)
                        .getFailure()
                        .rootCause()
                        .hasMessageContaining("Raise relaxed.backoff.exponential.max-pause"));
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void startUpFailsWithAnAnalysis(CapturedOutput log) {
        assertThatThrownBy(() -> start(RelaxedPoolsAutoConfiguration.class, "--relaxed.pool.workers=0"))
                .isInstanceOf(RuntimeException.class);
        assertThat(log)
                .contains("APPLICATION FAILED TO START", "relaxed.pool.workers cannot be '0'")
                .contains("Set relaxed.pool.workers to a whole number from 1 to 32767, or auto.");
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void injectingBootsClassFailsWithAnAnalysis(CapturedOutput log) {
        assertThatThrownBy(() -> start(NeedsBootsClass.class)).isInstanceOf(RuntimeException.class);
        assertThat(log).contains("Inject AsyncTaskExecutor or RelaxedTaskExecutor instead");
    }

    @Import(RelaxedPoolsAutoConfiguration.class)
    record NeedsBootsClass(ThreadPoolTaskExecutor executor) {}

    private static void start(Class<?> source, String... arguments) {
        new SpringApplicationBuilder(source)
                .web(WebApplicationType.NONE)
                .run(arguments)
                .close();
    }

    private static RelaxedSettings read(String... properties) {
        MockEnvironment environment = new MockEnvironment();
        for (String property : properties) {
            int equals = property.indexOf('=');
            environment.setProperty(property.substring(0, equals), property.substring(equals + 1));
        }
        return RelaxedSettings.read(environment);
    }

    private static StandardEnvironment yaml(String text) throws IOException {
        return EnvironmentTest.environment(text, Map.of());
    }
}
