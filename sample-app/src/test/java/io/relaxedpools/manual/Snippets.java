package io.relaxedpools.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.ToolProvider;

/** Finds and compiles the Java in the manual. */
final class Snippets {
    static final String IMPORTS = Stream.of(
                    "io.micrometer.core.instrument",
                    "io.micrometer.core.instrument.binder.jvm",
                    "io.relaxedpools",
                    "io.relaxedpools.atomic",
                    "io.relaxedpools.executor",
                    "io.relaxedpools.spring",
                    "java.time",
                    "java.util",
                    "java.util.concurrent",
                    "java.util.concurrent.locks",
                    "java.util.function",
                    "org.springframework.context.annotation",
                    "org.springframework.scheduling.annotation",
                    "org.springframework.stereotype")
            .map(name -> "import " + name + ".*;")
            .collect(Collectors.joining());

    private static final Pattern JAVA = Pattern.compile("(?s)```java\n(.*?)```");

    private Snippets() {}

    static List<String> on(Path page) throws IOException {
        if (page.endsWith("beyond-one-jvm.md")) {
            // Its Java needs Modulith and JMS. RecipesTest in integration/durable ties it to code that runs there.
            return List.of();
        }
        return JAVA.matcher(Files.readString(page))
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    /** Puts the classes beside their sources, or fails with the compiler's messages. */
    static void compile(List<Path> sources) throws IOException {
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        StringWriter errors = new StringWriter();
        try (var files = compiler.getStandardFileManager(null, null, null)) {
            List<String> options = List.of("-proc:none", "-cp", System.getProperty("java.class.path"));
            assertThat(compiler.getTask(errors, files, null, options, null, files.getJavaFileObjectsFromPaths(sources))
                            .call())
                    .as("%s", errors)
                    .isTrue();
        }
    }
}
