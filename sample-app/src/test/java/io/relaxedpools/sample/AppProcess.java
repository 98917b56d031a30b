package io.relaxedpools.sample;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The sample app in a JVM of its own, with a heap of 64 MB. */
public final class AppProcess implements AutoCloseable {
    private static final Pattern STARTED = Pattern.compile("Tomcat started on port (\\d+) ");

    private final Path output;
    private final Process process;

    public AppProcess(Path directory, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx64m",
                "-XX:+ExitOnOutOfMemoryError",
                "-XX:TieredStopAtLevel=1", // Starts in half the time.
                SampleApplication.class.getName(),
                "--server.port=0",
                "--logging.level.root=info"));
        command.addAll(List.of(arguments));
        output = directory.resolve("output.txt");
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
        process = builder.redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
    }

    /** Waits until the app takes requests. */
    public Http connect() throws IOException {
        await().atMost(Http.PATIENCE)
                .until(() -> !process.isAlive() || STARTED.matcher(output()).find());
        Matcher started = STARTED.matcher(output());
        assertThat(started.find()).as(output()).isTrue();
        return new Http(Integer.parseInt(started.group(1)));
    }

    /** Sends SIGTERM, and returns the exit status. */
    public int terminate() throws IOException, InterruptedException {
        process.destroy();
        assertThat(process.waitFor(Http.PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .as(output())
                .isTrue();
        return process.exitValue();
    }

    public String output() throws IOException {
        return new String(Files.readAllBytes(output), UTF_8);
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
