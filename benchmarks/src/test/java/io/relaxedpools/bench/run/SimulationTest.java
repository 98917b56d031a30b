package io.relaxedpools.bench.run;

import static io.relaxedpools.bench.load.Workload.SIMULATED_BLOCK;
import static io.relaxedpools.bench.load.Workload.SIMULATED_CAS;
import static io.relaxedpools.bench.load.Workload.SIMULATED_COUNTERS;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.bench.agent.Agent;
import io.relaxedpools.bench.load.Workload;
import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.simulated.SimulatedAtomics;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.io.TempDir;
import org.openjdk.jmh.runner.RunnerException;

/** Rates here are in virtual time, so they do not depend on the machine or its load. */
@EnabledForJreRange(min = JRE.JAVA_21)
class SimulationTest {
    private static final int MILLIS = 10;

    @TempDir
    static Path directory;

    /** The real jar is built after the tests. */
    @BeforeAll
    static void writeAgent() throws IOException {
        Manifest manifest = new Manifest();
        Attributes main = manifest.getMainAttributes();
        main.putValue("Manifest-Version", "1.0");
        main.putValue("Premain-Class", Agent.class.getName());
        main.putValue("Can-Retransform-Classes", "true");
        main.putValue(
                "Class-Path",
                Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                        .filter(entry -> !entry.isEmpty())
                        .map(entry -> Path.of(entry).toUri().toString())
                        .collect(Collectors.joining(" ")));
        new JarOutputStream(Files.newOutputStream(agent()), manifest).close();
    }

    @Test
    void privateCountersScaleLinearly() throws RunnerException {
        Outcome many = simulate(SIMULATED_COUNTERS, "64@4", SimulatedAtomics.PRIVATE, 0);
        assertThat(rate(many) / rate(simulate(SIMULATED_COUNTERS, "4@4", SimulatedAtomics.PRIVATE, 0)))
                .isBetween(15.5, 16.5);
        assertThat(many.readings().get(Metric.TRANSFERS)).containsExactly(0.0);
    }

    @Test
    void countersOnOneLineDoNotScaleAndAreNamed() throws RunnerException {
        double alone = rate(simulate(SIMULATED_COUNTERS, "1@1", SimulatedAtomics.SHARED, 0));
        for (String counters : new String[] {SimulatedAtomics.SHARED, SimulatedAtomics.ONE_LINE}) {
            Outcome two = simulate(SIMULATED_COUNTERS, "2@1", counters, 0);
            assertThat(rate(two)).isLessThan(alone);
            assertThat(two.note()).startsWith("AtomicLongArray.array ");
            assertThat(rate(simulate(SIMULATED_COUNTERS, "64@1", counters, 0))).isLessThan(1.1 * rate(two));
        }
    }

    @Test
    void backOffRescuesAContendedCas() throws RunnerException {
        assertThat(rate(simulate(SIMULATED_CAS, "32@2", "exponential", 0)))
                .isGreaterThan(3 * rate(simulate(SIMULATED_CAS, "32@2", "none", 0)));
    }

    @Test
    void oneSeedGivesOneResultAndAnotherADifferentOne() throws RunnerException {
        Outcome first = simulate(SIMULATED_BLOCK, "8x8@2", "salsa", 1);
        assertThat(rate(first)).isPositive();
        assertThat(simulate(SIMULATED_BLOCK, "8x8@2", "salsa", 1)).isEqualTo(first);
        assertThat(simulate(SIMULATED_BLOCK, "8x8@2", "salsa", 2)).isNotEqualTo(first);
    }

    @Test
    void underALightLoadOneWorkerIsAwakeAndTasksStartAtOnce() throws RunnerException {
        Map<Metric, List<Double>> readings =
                simulate(Workload.SIMULATED_LIGHT, "4x4@2", "salsa", 0).readings();
        assertThat(readings.get(Metric.P50).get(0)).isBetween(0.1, 13.0);
        assertThat(readings.get(Metric.EXECUTOR_CPU).get(0)).isBetween(10.0, 300.0);
    }

    @Test
    void theSalsaPapersPeerScalesWithItsConsumersUnlikeOneQueue() throws RunnerException {
        assertThat(rate(simulate(Workload.SIMULATED_QUEUE, "8x8@2", Contenders.WS_MSQ, 0)))
                .isGreaterThan(4 * rate(simulate(Workload.SIMULATED_QUEUE, "8x8@2", "ms-queue:policy=none", 0)));
    }

    private static Outcome simulate(Workload workload, String shape, String contender, long seed)
            throws RunnerException {
        Case each = new Case(workload, shape, contender, true);
        PrintStream noLog = new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8);
        return ColdFork.run(each, SimulationFork.jvmArgs(each, agent(), seed, MILLIS), agent(), noLog);
    }

    private static double rate(Outcome outcome) {
        return outcome.readings().get(Metric.SIMULATED_RATE).get(0);
    }

    private static Path agent() {
        return directory.resolve("agent.jar");
    }
}
