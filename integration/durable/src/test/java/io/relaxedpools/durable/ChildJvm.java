package io.relaxedpools.durable;

import static io.relaxedpools.durable.Patience.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;

/** A main class in a JVM of its own. */
public final class ChildJvm implements AutoCloseable {
    private static final int KILLED_BY_SIGKILL = 128 + 9;

    private final Path output;
    private final Process process;

    public ChildJvm(Path directory, Class<?> main, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx96m",
                "-XX:+ExitOnOutOfMemoryError",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData", // A killed JVM would leave that file behind.
                main.getName()));
        command.addAll(List.of(arguments));
        output = Files.createTempFile(directory, main.getSimpleName(), ".txt");
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
        process = builder.redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
    }

    /** For the child's main thread. Its input ends with the test's JVM, so it cannot outlive even one that is killed. */
    public static void liveAsLongAsTheParent() throws IOException {
        System.in.readAllBytes();
        Runtime.getRuntime().halt(1);
    }

    /** The rest of each line of output that begins with {@code prefix}. */
    public List<String> printed(String prefix) throws IOException {
        String text = output();
        return text.substring(0, text.lastIndexOf('\n') + 1)
                .lines()
                .filter(line -> line.startsWith(prefix))
                .map(line -> line.substring(prefix.length()))
                .toList();
    }

    /** Fails with the child's output if it ends first, or the condition never holds. */
    public void runUntil(Callable<Boolean> condition) {
        await().untilAsserted(() -> {
            if (!process.isAlive()) {
                throw new IllegalStateException("The child has ended:\n" + output());
            }
            assertThat(condition.call()).as("%s", output()).isTrue();
        });
    }

    public void sigkill() throws IOException {
        close();
        assertThat(process.exitValue()).as("%s", output()).isEqualTo(KILLED_BY_SIGKILL);
    }

    private String output() throws IOException {
        return new String(Files.readAllBytes(output), UTF_8);
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
