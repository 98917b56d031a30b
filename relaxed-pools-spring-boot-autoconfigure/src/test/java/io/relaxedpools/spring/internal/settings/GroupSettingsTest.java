package io.relaxedpools.spring.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.core.io.ByteArrayResource;

/** {@code relaxed.groups} as people write it. */
class GroupSettingsTest {
    private static final Map<String, String> BOTH = Map.of("Mailer.send", "mail", "Reminders.*", "mail");

    private static GroupSettings read(String groups, Map<String, Object> variables) throws IOException {
        StandardEnvironment environment = new StandardEnvironment();
        String name = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
        environment.getPropertySources().replace(name, new SystemEnvironmentPropertySource(name, variables));
        byte[] yaml = ("relaxed.groups: {" + groups + "}").getBytes(StandardCharsets.UTF_8);
        new YamlPropertySourceLoader()
                .load("file", new ByteArrayResource(yaml))
                .forEach(environment.getPropertySources()::addLast);
        return RelaxedSettings.read(environment).groups();
    }

    private static GroupSettings read(String groups) throws IOException {
        return read(groups, Map.of());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[Mailer.send, Reminders.*]",
                "'Mailer.send, Reminders.*,'",
                "'[Mailer.send, \"Reminders.*\"]'",
                "[com.shop.Mailer.send(), com.shop.Outer$Reminders.*]",
                "['Mailer#send', 'Reminders::*', Mailer.send]"
            })
    void methodsCanBeListedInManyWays(String methods) throws IOException {
        assertThat(read("mail: {methods: " + methods + "}").patterns()).isEqualTo(BOTH);
    }

    @Test
    void aListFromTheEnvironmentReplacesTheFilesWhole() throws IOException {
        String file = "mail: {methods: [A.a, B.b, C.c]}";
        Map<String, Object> indexed =
                Map.of("RELAXED_GROUPS_MAIL_METHODS_0", "Mailer.send", "RELAXED_GROUPS_MAIL_METHODS_1_", "Reminders.*");
        assertThat(read(file, indexed).patterns()).isEqualTo(BOTH);
        assertThat(read("", indexed).patterns()).isEqualTo(BOTH);
        assertThat(read(file, Map.of("RELAXED_GROUPS_MAIL_METHODS", "Mailer.send,Reminders.*"))
                        .patterns())
                .isEqualTo(BOTH);
        SettingValues values = read("bulk-mail: {weight: 2}", Map.of("RELAXED_GROUPS_BULK_MAIL_RUN_TIMEOUT", "1s"))
                .valuesOf("bulkMail");
        assertThat(values.get(GroupKeys.WEIGHT)).contains(2);
        assertThat(values.get(GroupKeys.RUN_TIMEOUT)).isPresent();
    }

    @ParameterizedTest
    @CsvSource({
        "100/s, 100/s",
        "600 / min, 600/m",
        "10 per second, 10/s",
        "1_000/H, 1000/h",
        "5/10s, 5/10s",
        "0.5/s, 5/10s",
        "2.0/day, 2/d",
        "1/250ms, 1/250ms"
    })
    void soCanARate(String written, String meant) throws IOException {
        assertThat(read("mail: {rate: " + written + "}")
                        .valuesOf("mail")
                        .get(GroupKeys.RATE)
                        .map(GroupKeys::spell))
                .contains(meant);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "mail: {rate: 100} | such as 100/s",
                "mail: {rate: 0/s} | above zero",
                "mail: {rate: 1/999d} | relaxed.groups.mail.rate cannot be '1/999d'",
                "mail: {weight: 1001} | from 1 to 1000",
                "mail: {concurrency: 0} | relaxed.groups.mail.concurrency",
                "mail: {max-wait: 0s} | above zero",
                "mail: {methods: [Mailer]} | classes such as Mailer.*",
                "mail: {methods: [com.shop.*]} | classes such as Mailer.*",
                "mail: {methods: [com.shop.Mailer]} | classes such as Mailer.*",
                "mail: {methods: [Mailer.send*]} | methods such as Mailer.send",
                "mail: {concurency: 2} | Did you mean relaxed.groups.mail.concurrency?",
                "mail: {methods: [Mailer.send]}, bulk: {methods: [Mailer.*]} | mail.methods has Mailer.send and",
                "mail: {methods: [Mailer.*]}, bulk: {methods: [Mailer.send]} | only one group. Remove one"
            })
    void aMistakeIsNamedWithItsFix(String groups, String message) {
        assertThatThrownBy(() -> read(groups))
                .isInstanceOf(InvalidSettingException.class)
                .hasMessageContaining(message);
    }
}
