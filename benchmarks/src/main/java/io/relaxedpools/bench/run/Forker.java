package io.relaxedpools.bench.run;

import io.relaxedpools.bench.agent.Agent;
import io.relaxedpools.bench.load.Readings;
import io.relaxedpools.bench.load.Rounds;
import io.relaxedpools.bench.load.Workload;
import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Pace;
import io.relaxedpools.bench.load.harness.Timing;
import io.relaxedpools.bench.load.harness.Work;
import io.relaxedpools.bench.load.simulated.Simulation;
import java.io.PrintStream;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;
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

/** Runs one case in one new JVM, under JMH unless the case is cold. */
final class Forker {
    /** Small, since pre-touching is most of a fork's start-up, yet some twenty times the largest backlog. */
    private static final int HEAP_MIB = 64 * Math.max(2, Runtime.getRuntime().availableProcessors());

    /** Room for a million keys of any contender, twice over. */
    private static final int LIVE_KEYS_HEAP_MIB = 768;

    private final Work work = Work.calibrate();
    private final Options options;
    private final PrintStream log;

    Forker(Options options, PrintStream log) {
        this.options = options;
        this.log = log;
    }

    /** Returns the arguments that every fork gets. */
    List<String> jvmArgs() {
        List<String> args = new ArrayList<>(heap(HEAP_MIB));
        args.add("-XX:+AlwaysPreTouch");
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

    /** @param number counts the case's forks, and seeds a simulation */
    Outcome run(Case each, int number) throws RunnerException {
        if (each.isSimulated()) {
            List<String> args = new ArrayList<>(SimulationFork.jvmArgs(each, ownJar(), number, options.millis()));
            if (each.workload().metrics().contains(Metric.TRANSFER_TIME)) {
                // Anew each time, as a host moves its virtual CPUs.
                args.add("-D" + Simulation.TRANSFER + "=" + TransferTime.measure());
            }
            args.addAll(options.jvmArgs);
            return ColdFork.run(each, args, ownJar(), log);
        }
        IntFunction<Timing> rounds = each.workload().schedule().timing();
        if (rounds == null) {
            return ColdFork.run(
                    each,
                    Stream.concat(jvmArgs().stream(), argsFor(each).stream()).toList(),
                    ownJar(),
                    log);
        }
        Timing timing = rounds.apply(options.millis());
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
                .jvmArgsAppend(argsFor(each).toArray(String[]::new))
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
        return new Outcome(readings, "");
    }

    private List<String> argsFor(Case each) {
        List<String> args = new ArrayList<>(argsFor(each.workload()));
        if (each.workload().schedule().timing() == null) {
            args.add("-D" + Pace.QUICK + "=" + options.quick);
            args.add("-D" + Work.SPEED + "=" + work.tokensPerMicro());
        }
        if (options.jvmArgs.stream().anyMatch(arg -> arg.startsWith("-Xm"))) {
            return args;
        }
        if (each.workload() == Workload.LIVE_KEYS_100K || each.workload() == Workload.LIVE_KEYS_1M) {
            args.addAll(heap(LIVE_KEYS_HEAP_MIB));
        } else if (List.of(Contenders.VIRTUAL, Contenders.BOOT_VIRTUAL, Contenders.SALSA_VIRTUAL)
                .contains(each.contender())) {
            // A backlog of virtual threads is some ten times the size of a backlog of tasks.
            args.addAll(heap(4 * HEAP_MIB));
        }
        return args;
    }

    private static List<String> heap(int mib) {
        return List.of("-Xms" + mib + "m", "-Xmx" + mib + "m");
    }

    private static List<String> argsFor(Workload workload) {
        return switch (workload) {
            case COSTS -> List.of("-javaagent:" + ownJar());
            case CAS_STACK -> List.of("-javaagent:" + ownJar() + "=" + Agent.STACK_FAILURES);
            // A full collection otherwise leaves some dead objects in place, and reports them as used.
            case IDLE, LIVE_KEYS_100K, LIVE_KEYS_1M -> List.of("-XX:MarkSweepDeadRatio=0");
            default -> List.of();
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
