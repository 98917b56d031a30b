package io.relaxedpools.bench.run;

import io.relaxedpools.bench.report.GroupResult;
import io.relaxedpools.bench.report.Markdown;
import io.relaxedpools.bench.report.ResultsDirectory;
import io.relaxedpools.bench.report.Row;
import io.relaxedpools.cpu.Cpu;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** Runs the suite. Exits with 1 if a fork failed and 2 on a wrong argument; a missed target is only reported. */
public final class Main {
    private final Options options;
    private final String command;

    private Main(Options options, String[] args) {
        this.options = options;
        command = ("java -jar benchmarks/target/benchmarks.jar " + String.join(" ", args)).strip();
    }

    public static void main(String[] args) {
        System.setProperty("java.awt.headless", "true");
        System.exit(exitCode(args));
    }

    private static int exitCode(String[] args) {
        Options options = new Options();
        CommandLine commandLine = new CommandLine(options);
        try {
            commandLine.parseArgs(args);
            if (options.help) {
                commandLine.usage(System.out);
                return 0;
            }
            return new Main(options, args).run() ? 0 : 1;
        } catch (ParameterException | IllegalArgumentException e) {
            System.err.println(e.getMessage() + "\nSee --help.");
            return 2;
        } catch (IOException e) {
            System.err.println("Cannot use " + options.out + ": " + e);
            return 1;
        }
    }

    /** Returns whether every fork gave a result. */
    private boolean run() throws IOException {
        List<Group> groups =
                new Suite(Cpu.current().usableCpus(), Runtime.version().feature() >= 21, options.quick).groups();
        Map<Group, List<Case>> selection = options.report ? Map.of() : options.select(groups);
        if (!options.report) {
            printPlan(selection);
        }
        if (options.list) {
            return true;
        }
        ResultsDirectory directory = new ResultsDirectory(options.out);
        boolean complete = true;
        for (Map.Entry<Group, List<Case>> entry : selection.entrySet()) {
            GroupResult result = run(entry.getKey(), entry.getValue());
            directory.save(result);
            System.out.println(Markdown.summary(result));
            complete &= result.rows().stream().allMatch(row -> row.failures().isEmpty());
        }
        System.out.println(
                "Report: " + directory.report(groups.stream().map(Group::name).toList()));
        return complete;
    }

    private void printPlan(Map<Group, List<Case>> selection) {
        double total = 0;
        for (Map.Entry<Group, List<Case>> entry : selection.entrySet()) {
            int forks = 0;
            double seconds = 0;
            for (Case each : entry.getValue()) {
                forks += options.forksOf(each);
                seconds += options.forksOf(each) * options.secondsOf(each);
            }
            System.out.printf(
                    Locale.ROOT,
                    "%-15s %4d forks, about %4.0f s%n",
                    entry.getKey().name(),
                    forks,
                    seconds);
            total += seconds;
        }
        System.out.printf(Locale.ROOT, "About %.1f minutes in all.%n%n", total / 60);
    }

    private GroupResult run(Group group, List<Case> cases) throws IOException {
        try (PrintStream log =
                new PrintStream(options.out.resolve(group.name() + ".log").toFile(), StandardCharsets.UTF_8)) {
            Forker forker = new Forker(options, log);
            Instant start = Instant.now();
            List<Row> rows = GroupRun.run(group.name(), cases, options, forker);
            long seconds = Duration.between(start, Instant.now()).toSeconds();
            System.out.println(group.name() + " took " + seconds + " s");
            List<String> conditions = List.of(
                    machine(),
                    "Forks: `" + String.join(" ", forker.jvmArgs()) + "`, rounds of " + options.millis() + " ms",
                    "`" + command + "`, started " + start.truncatedTo(ChronoUnit.SECONDS) + ", " + seconds + " s");
            return new GroupResult(group.name(), conditions, group.targets(), rows);
        }
    }

    private static String machine() {
        Cpu cpu = Cpu.current();
        return cpu.model() + ", " + cpu.usableCpus() + " CPUs, " + System.getProperty("os.name") + ", Java "
                + Runtime.version();
    }
}
