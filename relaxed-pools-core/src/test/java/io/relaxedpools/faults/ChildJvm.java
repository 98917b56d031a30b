package io.relaxedpools.faults;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A main class of these tests, running in a JVM of its own. */
record ChildJvm(Process process, Path log) {

    record Outcome(int status, String output) {}

    /** @param wrapper a command that runs the rest of its line, or nothing */
    static ChildJvm start(List<String> wrapper, List<String> options, Class<?> main, String... args)
            throws IOException {
        return start(wrapper, options, System.getProperty("java.class.path"), main, args);
    }

    static ChildJvm start(List<String> wrapper, List<String> options, String classPath, Class<?> main, String... args)
            throws IOException {
        List<String> command = new ArrayList<>(wrapper);
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(options);
        command.addAll(List.of("-cp", classPath, main.getName()));
        command.addAll(List.of(args));
        Path log = Files.createTempFile("relaxed-pools", ".log");
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        return new ChildJvm(builder.redirectOutput(log.toFile()).start(), log);
    }

    Outcome await(Duration limit) throws IOException, InterruptedException {
        try {
            boolean ended = process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS);
            String output = new String(Files.readAllBytes(log), StandardCharsets.UTF_8);
            return ended ? new Outcome(process.exitValue(), output) : new Outcome(-1, output + "FAILED: no end\n");
        } finally {
            process.destroyForcibly().waitFor();
            Files.delete(log);
        }
    }
}
