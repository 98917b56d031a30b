package io.relaxedpools.bench.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.relaxedpools.bench.load.Cold;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.spring.UploadLoad;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.openjdk.jmh.runner.RunnerException;

/** Has {@link Cold} run one case in one new JVM. */
final class ColdFork {
    private ColdFork() {}

    static Outcome run(Case each, List<String> jvmArgs, Path jar, PrintStream log) throws RunnerException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.add("-D" + UploadLoad.JAR + "="
                + jar.resolveSibling("../../sample-app/target/sample-app.jar").normalize());
        command.addAll(jvmArgs);
        command.addAll(List.of("-cp", jar.toString(), Cold.class.getName()));
        command.addAll(List.of(each.workload().name(), each.contender(), each.shape()));
        log.println(String.join(" ", command));
        try {
            Process fork = new ProcessBuilder(command).redirectErrorStream(true).start();
            List<String> lines = fork.inputReader(UTF_8).lines().toList();
            lines.forEach(log::println);
            if (fork.waitFor() != 0) {
                throw new RunnerException(lines.isEmpty() ? "the fork said nothing" : lines.get(lines.size() - 1));
            }
            return outcome(lines);
        } catch (IOException e) {
            throw new RunnerException("cannot start a fork", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new RunnerException("interrupted", e);
        }
    }

    private static Outcome outcome(List<String> lines) {
        String note = "";
        Map<Metric, List<Double>> readings = new EnumMap<>(Metric.class);
        for (String line : lines) {
            if (line.startsWith(Cold.READING)) {
                String[] words = line.split(" ", -1);
                readings.put(Metric.valueOf(words[1]), List.of(Double.valueOf(words[2])));
            } else if (line.startsWith(Cold.NOTE)) {
                note = line.substring(Cold.NOTE.length());
            }
        }
        return new Outcome(readings, note);
    }
}
