package io.relaxedpools.bench.run;

import io.relaxedpools.bench.agent.CountingAgent;
import io.relaxedpools.bench.load.Metric;
import io.relaxedpools.bench.load.Readings;
import io.relaxedpools.bench.load.Rounds;
import io.relaxedpools.bench.load.Work;
import io.relaxedpools.bench.load.Workload;
import java.io.PrintStream;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Has JMH run one case in one new JVM. */
final class Forker {
    private static final int HEAP_MIB_PER_8_CPUS = 512;

    private final Work work = Work.calibrate();
    private final Options options;
    private final PrintStream log;

    Forker(Options options, PrintStream log) {
        this.options = options;
        this.log = log;
    }

    /** Returns the arguments that every fork gets. */
    List<String> jvmArgs() {
        int heap = HEAP_MIB_PER_8_CPUS * Math.max(1, Runtime.getRuntime().availableProcessors() / 8);
        List<String> args = new ArrayList<>(List.of("-Xms" + heap + "m", "-Xmx" + heap + "m", "-XX:+AlwaysPreTouch"));
        if (options.jvmArgs.stream().noneMatch(arg -> arg.matches("-XX:\\+Use\\w+GC"))) {
            args.add("-XX:+UseG1GC"); // a small machine would otherwise get another collector
        }
        if (Runtime.version().feature() >= 24) {
            args.add("--enable-native-access=ALL-UNNAMED");
            args.add("--sun-misc-unsafe-memory-access=allow"); // JMH and the peers use Unsafe
        }
        args.addAll(options.jvmArgs);
        return args;
    }

    /** Returns each metric's value in each measured round. */
    Map<Metric, List<Double>> run(Case each) throws RunnerException {
        Timing timing = Timing.of(each.workload(), options.millis());
        ChainedOptionsBuilder jmh = new OptionsBuilder()
                .include(Pattern.quote(Rounds.class.getName()))
                .param("workload", each.workload().name())
                .param("contender", each.contender())
                .param("shape", each.shape())
                .param("tokensPerMicro", Double.toString(work.tokensPerMicro()))
                .forks(1)
                .warmupIterations(timing.warmUps())
                .warmupTime(TimeValue.milliseconds(timing.warmUpMillis()))
                .measurementIterations(timing.rounds())
                .measurementTime(TimeValue.milliseconds(timing.roundMillis()))
                .jvmArgs(jvmArgs().toArray(String[]::new))
                .jvmArgsAppend(argsFor(each.workload()))
                .addProfiler(Readings.class)
                .shouldFailOnError(true);
        for (String profiler : options.profilers) {
            String[] nameAndOptions = profiler.split(":", 2);
            jmh.addProfiler(nameAndOptions[0], nameAndOptions.length == 2 ? nameAndOptions[1] : "");
        }
        RunResult result =
                new Runner(jmh.build(), OutputFormatFactory.createFormatInstance(log, VerboseMode.NORMAL)).runSingle();

        Map<Metric, List<Double>> readings = new EnumMap<>(Metric.class);
        for (IterationResult round : result.getAggregatedResult().getIterationResults()) {
            for (Metric metric : each.workload().metrics()) {
                Result<?> reading = round.getSecondaryResults().get(metric.name());
                if (reading != null) {
                    readings.computeIfAbsent(metric, unused -> new ArrayList<>())
                            .add(reading.getScore());
                }
            }
        }
        return readings;
    }

    private static String[] argsFor(Workload workload) {
        return switch (workload) {
            case COSTS -> new String[] {"-javaagent:" + ownJar()};
            case CAS_STACK -> new String[] {"-javaagent:" + ownJar() + "=" + CountingAgent.STACK_FAILURES};
            // A full collection otherwise leaves some dead objects in place, and reports them as used.
            case IDLE -> new String[] {"-XX:MarkSweepDeadRatio=0"};
            default -> new String[0];
        };
    }

    private static Path ownJar() {
        try {
            return Path.of(Forker.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI());
        } catch (URISyntaxException e) {
            throw new IllegalStateException("cannot locate benchmarks.jar", e);
        }
    }
}
