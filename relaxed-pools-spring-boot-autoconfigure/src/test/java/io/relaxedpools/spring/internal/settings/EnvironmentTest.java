package io.relaxedpools.spring.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.executor.Overload;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.io.ByteArrayResource;

/** Settings as platforms and people write them, beside Boot's own binder. */
@ExtendWith(OutputCaptureExtension.class)
class EnvironmentTest {

    @ParameterizedTest
    @ValueSource(strings = {"'0'", "'1'", "off", "ON", "' no '", "Yes", "'FALSE'"})
    void aFlagMeansWhatItDoesToBoot(String text) throws IOException {
        assertSameAsBoot(PoolKeys.ENABLED, Boolean.class, text);
    }

    @ParameterizedTest
    @ValueSource(strings = {"0x10", "'0x10'", "'#10'", "'+5'", "'1 000'", "8.0", "1e3", "010", "'010'"})
    void aNumberMeansWhatItDoesToBoot(String text) throws IOException {
        assertSameAsBoot(PoolKeys.WORKERS, Integer.class, text);
    }

    @ParameterizedTest
    @ValueSource(strings = {"PT1M", "500", "2H", "1d"})
    void aDurationMeansWhatItDoesToBoot(String text) throws IOException {
        assertSameAsBoot(PoolKeys.KEEP_ALIVE, Duration.class, text);
    }

    @ParameterizedTest
    @ValueSource(strings = {"caller.runs", "CallerRuns", "caller runs"})
    void aChoiceMeansWhatItDoesToBoot(String text) throws IOException {
        assertSameAsBoot(PoolKeys.OVERLOAD, Overload.class, text);
    }

    private static <T> void assertSameAsBoot(Key<T> key, Class<T> type, String text) throws IOException {
        String name = "relaxed.pool." + key.name;
        StandardEnvironment environment = environment(name + ": " + text, Map.of());
        assertThat(RelaxedSettings.read(environment).own().get(key))
                .contains(Binder.get(environment).bind(name, type).get());
    }

    @Test
    void variablesWorkInBothSpellingsAndOverrideFiles() throws IOException {
        RelaxedSettings settings = RelaxedSettings.read(environment(
                "relaxed.executors.bulk-mail: { workers: 1, capacity: 1 }",
                Map.of(
                        "RELAXED_POOL_MAXWORKERS", "20",
                        "RELAXED_POOL_KEEP_ALIVE", "5s",
                        "RELAXED_EXECUTORS_BULKMAIL_WORKERS", "2",
                        "RELAXED_EXECUTORS_BULK_MAIL_CAPACITY", "3",
                        "RELAXED_EXECUTORS_SMS_MAX_WORKERS", "4",
                        "RELAXED_BACKOFF_TIME_SLICE_MAX_WAIT", "5us")));
        assertThat(settings.own().get(PoolKeys.MAX_WORKERS)).contains(20);
        assertThat(settings.own().get(PoolKeys.KEEP_ALIVE)).contains(Duration.ofSeconds(5));
        assertThat(settings.executors()).containsOnlyKeys("bulk-mail", "sms");
        assertThat(settings.executors().get("bulk-mail").get(PoolKeys.WORKERS)).contains(2);
        assertThat(settings.executors().get("bulk-mail").get(PoolKeys.CAPACITY)).contains(3);
        assertThat(settings.executors().get("sms").get(PoolKeys.MAX_WORKERS)).contains(4);
    }

    @ParameterizedTest
    @CsvSource({
        "mailSender, RELAXED_EXECUTORS_MAIL_SENDER_MAX_WORKERS, mailSender",
        "mailSender, RELAXED_EXECUTORS_MAILSENDER_MAX_WORKERS, mailSender",
        "mail_sender, RELAXED_EXECUTORS_MAIL_SENDER_MAXWORKERS, mail_sender",
        "mail2, RELAXED_EXECUTORS_MAIL_2_MAX_WORKERS, mail2",
        "mail, RELAXED_EXECUTORS_MAIL_SENDER_MAX_WORKERS, mailSender"
    })
    void aVariableFindsItsExecutorHoweverTheNameIsSplit(String inFile, String variable, String meant)
            throws IOException {
        StandardEnvironment environment =
                environment("relaxed.executors." + inFile + ".workers: 1", Map.of(variable, "7"));
        Map<String, SettingValues> executors = RelaxedSettings.read(environment).executors();
        assertThat(executors).containsOnlyKeys(inFile, meant);
        assertThat(executors.get(meant).get(PoolKeys.MAX_WORKERS)).contains(7);
        assertThat(PoolNames.read(environment).executors()).containsExactlyElementsOf(executors.keySet());
    }

    @ParameterizedTest
    @ValueSource(strings = {"RELAXED", "RELAXED_POOL", "RELAXED_APP", "RELAXED_EXECUTORS", "RELAXED_QUEUES_EVENTS"})
    void theVariablesOfAKubernetesServiceAreIgnored(String service, CapturedOutput log) throws IOException {
        for (String ending : List.of(
                "_SERVICE_HOST",
                "_SERVICE_PORT",
                "_SERVICE_PORT_WORKERS",
                "_PORT",
                "_PORT_80_TCP",
                "_PORT_53_UDP_ADDR")) {
            RelaxedSettings settings = RelaxedSettings.read(environment("", Map.of(service + ending, "10.0.0.1")));
            assertThat(settings.executors()).isEmpty();
            assertThat(settings.queues()).isEmpty();
        }
        assertThat(log).doesNotContain("WARN");
        assertThatThrownBy(() -> RelaxedSettings.read(environment("relaxed.pool.service.host: x", Map.of())))
                .hasMessageContaining("is not a setting");
    }

    @ParameterizedTest
    @ValueSource(strings = {"RELAXED_POOL_VERSION", "RELAXED_POOL_ID", "RELAXED_EXECUTORS_IMAGE_TAG"})
    void anotherUnknownVariableIsAWarning(String variable, CapturedOutput log) throws IOException {
        assertThat(RelaxedSettings.read(environment("", Map.of(variable, "2"))).executors())
                .isEmpty();
        assertThat(log).contains("WARN", variable, "It is ignored");
    }

    @ParameterizedTest
    @CsvSource({
        "RELAXED_POOL_WORKRES, relaxed.pool.workers",
        "RELAXED_POOLS_WORKERS, relaxed.pool.workers",
        "RELAXED_EXECUTORS_MAIL_WORKRES, relaxed.executors.mail.workers"
    })
    void aMisspeltVariableIsRefused(String variable, String meant) {
        assertThatThrownBy(() -> RelaxedSettings.read(environment("", Map.of(variable, "2"))))
                .hasMessageContainingAll(variable, "Did you mean " + meant + "?");
    }

    @Test
    void namesAreReadWhileValuesAreStillPlaceholders() throws IOException {
        StandardEnvironment environment = environment("""
                spring.task.execution.pool.core-size: ${POOL_SIZE}
                relaxed.pool.capacity: ${CAPACITY}
                relaxed.executors.mail.workers: ${MAILERS}
                relaxed.queues.events.algorithm: ${ALGORITHM}
                """, Map.of());
        assertThat(PoolNames.read(environment)).isEqualTo(new PoolNames(true, List.of("mail"), List.of("events")));
    }

    @Test
    void switchedOffWeReadNoKeyOfTheApplicationsOrOfBoots() throws IOException {
        String yaml = """
                relaxed.pool.enabled: false
                relaxed.dress-code: casual
                spring.task.execution.pool.core-size: -1
                """;
        assertThat(RelaxedSettings.read(environment(yaml, Map.of())).isEnabled())
                .isFalse();
    }

    static StandardEnvironment environment(String yaml, Map<String, Object> variables) throws IOException {
        StandardEnvironment environment = new StandardEnvironment();
        new YamlPropertySourceLoader()
                .load("application.yml", new ByteArrayResource(yaml.getBytes(StandardCharsets.UTF_8)))
                .forEach(environment.getPropertySources()::addLast);
        String name = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
        environment.getPropertySources().replace(name, new SystemEnvironmentPropertySource(name, variables));
        return environment;
    }
}
