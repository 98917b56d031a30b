package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.sizes;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.executor.GroupSpec;
import io.relaxedpools.spring.internal.settings.GroupKeys;
import io.relaxedpools.spring.internal.settings.PoolKeys;
import io.relaxedpools.spring.internal.settings.SettingValues;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cloud.autoconfigure.RefreshAutoConfiguration;
import org.springframework.cloud.context.refresh.ContextRefresher;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

/** Spring Cloud rereads a file that has changed. */
@ExtendWith(OutputCaptureExtension.class)
class RefreshTest {
    private final Path file;
    private ConfigurableApplicationContext app;

    RefreshTest(@TempDir Path directory) {
        file = directory.resolve("refreshed.properties");
    }

    @AfterEach
    void close() {
        app.close();
    }

    @Test
    void changedKeysApplyAndRemovedOnesGoBackToTheirDefaults() throws IOException {
        String mail = "relaxed.executors.mail.";
        start("relaxed.pool.workers=2", mail + "algorithm=k-fifo");
        String mailAtFirst = sizes(named("mail"));
        PoolSpec specAtFirst = named("mail").getRelaxedExecutor().spec();

        refresh(
                "relaxed.pool.workers=1",
                "relaxed.pool.capacity=7",
                mail + "algorithm=k-fifo",
                mail + "workers=auto",
                mail + "max-workers=30",
                mail + "capacity=5",
                mail + "k=auto");
        assertThat(sizes(executor(app))).isEqualTo("1 1 7");
        assertThat(sizes(named("mail"))).isEqualTo("auto 30 5");
        assertThat(named("mail").getRelaxedExecutor().spec().isAdaptiveK()).isTrue();

        refresh(
                "relaxed.pool.workers=auto",
                mail + "algorithm=k-fifo",
                mail + "workers=3",
                mail + "max-workers=30",
                mail + "k=512");
        assertThat(sizes(executor(app))).isEqualTo("auto 256 unbounded");
        assertThat(sizes(named("mail"))).isEqualTo("3 30 unbounded");
        assertThat(named("mail").getRelaxedExecutor().stats().k()).isEqualTo(512);

        refresh();
        assertThat(List.of(sizes(executor(app)), sizes(named("mail")))).containsOnly(mailAtFirst);
        assertThat(named("mail").getRelaxedExecutor().stats().k()).isEqualTo(specAtFirst.k());
    }

    @Test
    void aGroupFollowsTheKeysThatChangeAndKeepsWhatElseTheCodeAndTheEndpointSet(CapturedOutput log) throws IOException {
        String mail = "relaxed.groups.mail.";
        start(mail + "concurrency=2", mail + "weight=3");
        GroupSpec spec = GroupSpec.of("mail").withConcurrency(9).withCapacity(7);
        var unused = executor(app).group(spec);
        var group = executor(app)
                .managed()
                .groups()
                .change("mail", SettingValues.NONE.with(GroupKeys.WEIGHT, 50).with(GroupKeys.CONCURRENCY, 5));
        refresh(mail + "concurrency=4", mail + "weight=3", mail + "methods=Mailer.send");
        unused = executor(app).group(spec);
        assertThat(List.of(
                        group.rules().concurrency(),
                        group.rules().weight(),
                        group.rules().capacity()))
                .containsExactly(4, 50, 7);
        assertThat(log).contains("After a refresh, group 'mail'", "which takes a restart");
        refresh(mail + "concurrency=none");
        assertThat(group.rules().concurrency()).isEqualTo(4);
        refresh();
        assertThat(List.of(group.rules().concurrency(), group.rules().weight())).containsExactly(9, 1);
    }

    @Test
    void bootsKeysAndPlaceholdersCount() throws IOException {
        String pool = "spring.task.execution.pool.";
        start("size=2", "relaxed.pool.workers=${size}", pool + "core-size=4");
        refresh("size=3", "relaxed.pool.workers=${size}", pool + "core-size=4");
        assertThat(sizes(executor(app))).isEqualTo("3 3 unbounded");
        refresh(pool + "core-size=4", pool + "max-size=6", pool + "queue-capacity=8");
        assertThat(sizes(executor(app))).isEqualTo("4 6 8");
    }

    @Test
    void unchangedKeysLeaveWhatACustomizerOrTheEndpointSet() throws IOException {
        String key = "relaxed.executors.customized.";
        start(key + "workers=2", key + "capacity=10");
        named("customized").managed().live().change(SettingValues.NONE.with(PoolKeys.CAPACITY, 99));
        refresh(key + "workers=2", key + "capacity=10", "unrelated=1");
        assertThat(sizes(named("customized"))).isEqualTo("5 5 99");
        refresh(key + "workers=2", key + "capacity=10", key + "max-workers=20");
        assertThat(sizes(named("customized"))).isEqualTo("5 20 99");
        refresh(key + "workers=2", key + "capacity=10", key + "max-workers=4");
        assertThat(sizes(named("customized"))).isEqualTo("4 4 99");
        refresh(key + "workers=3", key + "capacity=11", key + "max-workers=4");
        assertThat(sizes(named("customized"))).isEqualTo("3 4 11");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            relaxed.pool.workers=many             | relaxed.pool.workers cannot be 'many'
            relaxed.pool.max-workers=1            | relaxed.pool.max-workers is 1, which is less than
            relaxed.pool.k=${relaxed.pool.k}      | Circular placeholder
            relaxed.pool.wrokers=1                | Did you mean relaxed.pool.workers?
            relaxed.executors.mail.capacity=-1    | relaxed.executors.mail.capacity cannot be '-1'
            """)
    void aBadValueIsLoggedAndChangesNothingUntilItIsMended(String bad, String reason, CapturedOutput log)
            throws IOException {
        start("relaxed.pool.workers=2", "relaxed.executors.mail.workers=2");
        refresh("relaxed.pool.workers=3", "relaxed.executors.mail.workers=3", bad);
        assertThat(log).contains("The refresh changes no executor", reason);
        assertThat(List.of(sizes(executor(app)), sizes(named("mail")))).containsOnly("2 2 unbounded");
        refresh("relaxed.pool.workers=3", "relaxed.executors.mail.workers=3");
        assertThat(List.of(sizes(executor(app)), sizes(named("mail")))).containsOnly("3 3 unbounded");
    }

    @Test
    void switchingAnExecutorOffLeavesItAsItIs() throws IOException {
        start("spring.task.execution.pool.core-size=2", "relaxed.executors.mail.workers=2");
        refresh("relaxed.pool.enabled=false", "relaxed.executors.mail.enabled=false");
        assertThat(List.of(sizes(executor(app)), sizes(named("mail")))).containsOnly("2 2 unbounded");
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void aNewConcurrencyLimitLetsTasksWaitAsThePolicyCannotChange() throws IOException {
        start("spring.threads.virtual.enabled=true");
        refresh("spring.task.execution.simple.concurrency-limit=4", "spring.task.execution.pool.core-size=1");
        assertThat(sizes(executor(app))).isEqualTo("4 4 unbounded");
    }

    private void start(String... lines) throws IOException {
        Files.write(file, List.of(lines));
        app = new SpringApplicationBuilder(Refreshable.class)
                .web(WebApplicationType.NONE)
                .run("--spring.main.banner-mode=off", "--spring.config.location=" + file.toUri());
    }

    private void refresh(String... lines) throws IOException {
        // Spring Cloud keeps what it had of a file that has become empty.
        Files.writeString(file, "present=true\n" + String.join("\n", lines));
        app.getBean(ContextRefresher.class).refresh();
    }

    private RelaxedTaskExecutor named(String name) {
        return app.getBean(name, RelaxedTaskExecutor.class);
    }

    @ImportAutoConfiguration({
        TaskExecutionAutoConfiguration.class,
        RefreshAutoConfiguration.class,
        RelaxedPoolsAutoConfiguration.class
    })
    static class Refreshable {
        @Bean
        RelaxedPoolCustomizer customizer() {
            return (name, builder) -> name.equals("customized") ? builder.workers(5) : builder;
        }
    }
}
