package io.relaxedpools.bench.run;

import io.relaxedpools.bench.load.harness.Pace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command line, and the cases that it selects. */
@Command(
        name = "java -jar benchmarks.jar",
        description = "Measures Relaxed Pools and its peers, and writes JSON, a Markdown report and SVG charts.",
        sortOptions = false)
final class Options {
    @Option(names = "--quick", description = "One fork, shorter rounds, and fewer points where there is no target.")
    boolean quick;

    @Option(names = "--only", split = ",", paramLabel = "GROUP", description = "Run only these groups.")
    List<String> groups = new ArrayList<>();

    @Option(
            names = "--workloads",
            split = ",",
            paramLabel = "NAME",
            description = "Run only these, such as busy-round-trip.")
    List<String> workloads = new ArrayList<>();

    @Option(
            names = "--contenders",
            split = ",",
            paramLabel = "NAME",
            description = "Run only these. A variant such as salsa:chunk=256 runs wherever salsa would.")
    List<String> contenders = new ArrayList<>();

    @Option(names = "--shapes", split = ",", paramLabel = "SHAPE", description = "Run only these, such as 4x8.")
    List<String> shapes = new ArrayList<>();

    @Option(
            names = "--forks",
            paramLabel = "N",
            description = "Forks of a case with a target (3; cold and latency 9; quick 1).")
    @Nullable
    Integer forks;

    @Option(names = "--survey-forks", paramLabel = "N", description = "Forks of any other case (1).")
    int surveyForks = 1;

    @Option(
            names = "--iteration-ms",
            paramLabel = "MS",
            description = "Length of a measured round; warm-up grows with it (200; quick 50).")
    @Nullable
    Integer iterationMillis;

    @Option(names = "--jvm-arg", paramLabel = "ARG", description = "One more argument for the forks.")
    List<String> jvmArgs = new ArrayList<>();

    @Option(names = "--prof", paramLabel = "NAME[:OPTIONS]", description = "A JMH profiler; it reports in GROUP.log.")
    List<String> profilers = new ArrayList<>();

    @Option(names = "--out", paramLabel = "DIR", description = "Where results go (${DEFAULT-VALUE}).")
    Path out = Path.of("target", "benchmark-results");

    @Option(names = "--list", description = "Show the groups and their estimated times, and run nothing.")
    boolean list;

    @Option(names = "--report", description = "Rewrite the report from the saved results, and run nothing.")
    boolean report;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    int millis() {
        return iterationMillis != null ? iterationMillis : quick ? 50 : 200;
    }

    int forksOf(Case each) {
        if (!each.repeated()) {
            return surveyForks;
        }
        return forks == null && !quick && each.workload().schedule().variesByFork() ? 9 : targetForks();
    }

    private int targetForks() {
        return forks != null ? forks : quick ? 1 : 3;
    }

    /** Returns the chosen cases of each group that has any; throws if a name or a number is wrong. */
    Map<Group, List<Case>> select(List<Group> all) {
        requireRange("--forks", targetForks(), 100);
        requireRange("--survey-forks", surveyForks, 100);
        requireRange("--iteration-ms", millis(), 60_000);
        requireKnown("group", groups, all.stream().map(Group::name).toList());
        List<Group> chosen = all.stream()
                .filter(group -> groups.isEmpty() || groups.contains(group.name()))
                .toList();
        requireKnown(
                "workload", workloads, namesIn(chosen, each -> each.workload().key()));
        requireKnown("shape", shapes, namesIn(chosen, Case::shape));
        requireKnown(
                "contender",
                contenders.stream().map(Options::family).toList(),
                namesIn(chosen, each -> family(each.contender())));

        Map<Group, List<Case>> selection = new LinkedHashMap<>();
        for (Group group : chosen) {
            List<Case> cases = group.cases().stream()
                    .filter(each -> workloads.isEmpty()
                            || workloads.contains(each.workload().key()))
                    .filter(each -> shapes.isEmpty() || shapes.contains(each.shape()))
                    .flatMap(each -> variantsOf(each).stream())
                    .distinct()
                    .toList();
            if (!cases.isEmpty()) {
                selection.put(group, cases);
            }
        }
        if (selection.isEmpty()) {
            throw new IllegalArgumentException("no case has one of these workloads, contenders and shapes");
        }
        return selection;
    }

    /** A plain name selects its variants too. A variant takes the place of any contender of its family. */
    private List<Case> variantsOf(Case each) {
        if (contenders.isEmpty()) {
            return List.of(each);
        }
        return contenders.stream()
                .filter(name -> family(name).equals(family(each.contender())))
                .map(name -> name.contains(":") ? new Case(each.workload(), each.shape(), name, each.repeated()) : each)
                .toList();
    }

    private static String family(String contender) {
        return contender.split(":", 2)[0];
    }

    private static List<String> namesIn(List<Group> groups, Function<Case, String> name) {
        return groups.stream()
                .flatMap(group -> group.cases().stream())
                .map(name)
                .distinct()
                .toList();
    }

    private static void requireKnown(String kind, List<String> names, List<String> known) {
        for (String name : names) {
            if (!known.contains(name)) {
                throw new IllegalArgumentException(
                        "unknown " + kind + " '" + name + "'; allowed: " + String.join(", ", known));
            }
        }
    }

    private static void requireRange(String option, int value, int max) {
        if (value < 1 || value > max) {
            throw new IllegalArgumentException(option + " is " + value + "; allowed: 1 to " + max);
        }
    }

    /** Returns about how long a fork takes. */
    double secondsOf(Case each) {
        return each.isSimulated()
                ? 1.5 + millis() / 50.0
                : each.workload().schedule().seconds(new Pace(quick), each.contender(), millis());
    }
}
