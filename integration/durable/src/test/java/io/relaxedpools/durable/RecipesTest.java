package io.relaxedpools.durable;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The page shows the code and the settings that this module runs. */
class RecipesTest {
    private static final Path SOURCES = Path.of("src/test/java/io/relaxedpools/durable");
    private static final Path RESOURCES = Path.of("src/test/resources");

    @Test
    void theJavaIsTheTestedJava() throws IOException {
        List<String> files = List.of("outbox/LedgerListener.java", "broker/MailingListener.java");
        List<String> blocks = blocks("java");
        assertThat(blocks).hasSameSizeAs(files);
        for (int i = 0; i < files.size(); i++) {
            assertThat(SOURCES.resolve(files.get(i))).content().containsIgnoringWhitespaces(blocks.get(i));
        }
    }

    @Test
    void theYamlIsTheTestedYaml() throws IOException {
        assertThat(blocks("yaml"))
                .containsExactly(
                        Files.readString(RESOURCES.resolve("outbox.yaml")),
                        Files.readString(RESOURCES.resolve("broker.yaml")));
    }

    private static List<String> blocks(String language) throws IOException {
        return Pattern.compile("(?s)```" + language + "\n(.*?)```")
                .matcher(Files.readString(Path.of("../../docs/beyond-one-jvm.md")))
                .results()
                .map(match -> match.group(1))
                .toList();
    }
}
