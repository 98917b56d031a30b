package com.example.comparison.aot;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.example.comparison.support.Mode;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.springframework.boot.SpringApplicationAotProcessor;

/** Processes {@link AotApp} ahead of time, as Boot's build plugins do, and runs the result. */
final class AotBuild {
    /** Adds {@code aot/Orders.java}, which is a resource since these tests are compiled without the starter. */
    static final String WITH_ORDERS = "--spring.main.sources=com.example.comparison.aot.Orders";

    private final Path directory;
    private final String classPath;

    /** Builds in a JVM that has no {@code POOL_SIZE}. */
    AotBuild(Path directory, String... arguments) throws IOException, InterruptedException {
        this.directory = directory;
        String sources = directory.resolve("sources").toString();
        String resources = directory.resolve("resources").toString();
        String classes = directory.resolve("classes").toString();
        String inherited = System.getProperty("java.class.path");
        classPath = String.join(
                File.pathSeparator,
                classes,
                resources,
                directory.resolve("orders").toString(),
                inherited);

        List<String> command = new ArrayList<>(List.of(
                "-cp",
                classPath,
                SpringApplicationAotProcessor.class.getName(),
                AotApp.class.getName(),
                sources,
                resources,
                classes,
                "com.example",
                "aot"));
        command.addAll(List.of(arguments));
        if (List.of(arguments).contains(WITH_ORDERS)) {
            compileOrders();
        }
        java(Map.of(), command);
        compile(Path.of(sources), classes);
    }

    /** Runs the application on its generated code, and returns the output. */
    String run(Map<String, String> variables) throws IOException, InterruptedException {
        return java(variables, List.of("-cp", classPath, "-Dspring.aot.enabled=true", AotApp.class.getName()));
    }

    private void compileOrders() throws IOException {
        Path orders = Files.createDirectories(directory.resolve("orders"));
        try (InputStream source = AotBuild.class.getResourceAsStream("/aot/Orders.java")) {
            Files.copy(source, orders.resolve("Orders.java"));
        }
        compile(orders, orders.toString());
    }

    private void compile(Path sources, String classes) throws IOException {
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-parameters", "-cp", classPath, "-d", classes));
        try (Stream<Path> files = Files.walk(sources)) {
            files.filter(Files::isRegularFile).map(Path::toString).forEach(arguments::add);
        }
        var errors = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler().run(null, null, errors, arguments.toArray(String[]::new));
        assertThat(status).as(errors.toString(UTF_8)).isZero();
    }

    private String java(Map<String, String> variables, List<String> arguments)
            throws IOException, InterruptedException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command = new ArrayList<>(List.of(java, "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
        if (Mode.CURRENT == Mode.DISABLED) {
            command.add("-Drelaxed.pool.enabled=false");
        }
        command.addAll(arguments);

        Path log = directory.resolve("log");
        var builder = new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
        builder.environment().remove("POOL_SIZE");
        builder.environment().putAll(variables);
        Process process = builder.start();
        try {
            boolean succeeded = process.waitFor(2, MINUTES) && process.exitValue() == 0;
            String output = Files.readString(log);
            assertThat(succeeded)
                    .withFailMessage(() -> "The JVM failed or did not end:\n" + output)
                    .isTrue();
            return output;
        } finally {
            process.destroyForcibly();
        }
    }
}
