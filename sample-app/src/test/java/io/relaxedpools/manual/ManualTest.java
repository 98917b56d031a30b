package io.relaxedpools.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual's Java compiles, its links lead somewhere, the README lists every page, and it stays short. */
class ManualTest {
    private static final Path README = Path.of("..", "README.md");
    private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#]*)#?([^)]*)\\)");
    private static final Pattern WORD = Pattern.compile("\\S+");

    /** What the snippets suppose the reader's application to have. */
    private static final String READERS_OWN = """
            interface State { State next(); }
            interface Buffer {}
            record Order(String shop, String customer) {}
            record Receipt() {}
            RelaxedTaskExecutor taskExecutor;
            State initial;
            MeterRegistry registry;
            """;

    private static List<Path> manual() throws IOException {
        try (Stream<Path> docs = Files.list(README.resolveSibling("docs"))) {
            return Stream.concat(
                            Stream.of(README),
                            docs.filter(path -> path.toString().endsWith(".md")))
                    .toList();
        }
    }

    /** The manual, and the pages that lie beside their modules. */
    private static List<Path> pages() throws IOException {
        return Stream.concat(
                        manual().stream(),
                        Stream.of("sample-app/README.md", "benchmarks/README.md", "benchmarks/simulator.md")
                                .map(README::resolveSibling))
                .toList();
    }

    @Test
    void everyJavaSnippetCompiles(@TempDir Path work) throws IOException {
        List<Path> sources = new ArrayList<>();
        for (Path page : pages()) {
            for (String code : Snippets.on(page)) {
                // A snippet that opens with an annotation is a member of a class; any other is a run of statements.
                String members = code.startsWith("@") ? code : "void snippet() throws Exception {\n" + code + "}";
                String name = page.getFileName().toString().replaceAll("\\W", "_") + sources.size();
                sources.add(Files.writeString(
                        work.resolve(name + ".java"),
                        Snippets.IMPORTS + "class " + name + " {" + READERS_OWN + members + "}"));
            }
        }
        assertThat(sources).isNotEmpty();
        Snippets.compile(sources);
    }

    @Test
    void everyLinkLeadsToAFileAndAHeading() throws IOException {
        for (Path page : pages()) {
            for (var link : LINK.matcher(Files.readString(page)).results().toList()) {
                Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
                assertThat(target).as("link in %s", page).exists();
                if (!link.group(2).isEmpty()) {
                    assertThat(anchors(target)).as("link in %s", page).contains(link.group(2));
                }
            }
        }
    }

    private static List<String> anchors(Path page) throws IOException {
        return Files.readAllLines(page).stream()
                .filter(line -> line.startsWith("#"))
                .map(line -> line.toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\p{L}\\d -]", "")
                        .strip()
                        .replace(' ', '-'))
                .toList();
    }

    @Test
    void theReadmeListsEveryPage() throws IOException {
        assertThat(Files.readString(README))
                .contains(pages().stream()
                        .skip(1)
                        .map(page -> "(" + page.getParent().getFileName() + "/" + page.getFileName() + ") |")
                        .toList());
    }

    /** Words are counted as by {@code wc -w}. */
    @Test
    void theManualHasAtMost14000Words() throws IOException {
        long words = 0;
        for (Path page : manual()) {
            words += WORD.matcher(Files.readString(page)).results().count();
        }
        assertThat(words).as("words in README.md and docs/*.md").isLessThanOrEqualTo(14_000);
    }
}
