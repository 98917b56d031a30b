package io.relaxedpools.bench.run;

import io.relaxedpools.bench.load.Workload;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.report.Target;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Cases that run together, and the targets on them. Declaring a target adds the cases that it reads. */
final class Group {
    private final String name;
    private final List<Case> cases = new ArrayList<>();
    private final List<Target> targets = new ArrayList<>();

    Group(String name) {
        this.name = name;
    }

    /** Bounds the geometric mean over the shapes. */
    Group mean(
            Workload workload, Metric metric, List<String> shapes, String subject, double bound, List<String> peers) {
        return add(new Target(workload, metric, subject, peers, shapes, false, bound));
    }

    /** Bounds the worst of the shapes. */
    Group each(
            Workload workload, Metric metric, List<String> shapes, String subject, double bound, List<String> peers) {
        return add(new Target(workload, metric, subject, peers, shapes, true, bound));
    }

    /** Bounds the worst of the shapes against the subject's own figure in another shape. */
    Group keeps(Workload workload, Metric metric, List<String> shapes, String subject, double bound, String base) {
        return against(new Target(workload, metric, subject, List.of(subject), shapes, true, bound, base));
    }

    /** Adds a target whose peers run in a shape of their own. */
    Group against(Target target) {
        repeat(target.workload(), List.of(Objects.requireNonNull(target.peerShape())), target.peers());
        return add(target);
    }

    /** Adds a target whose cases get few forks, unless they are repeated already. */
    Group surveyed(Target target) {
        targets.add(target);
        return survey(target.workload(), target.shapes(), List.of(target.subject()))
                .survey(target.workload(), target.shapes(), target.peers());
    }

    private Group add(Target target) {
        targets.add(target);
        List<String> contenders = Stream.concat(Stream.of(target.subject()), target.peers().stream())
                .toList();
        return repeat(target.workload(), target.shapes(), contenders);
    }

    Group repeat(Workload workload, List<String> shapes, List<String> contenders) {
        return add(workload, shapes, contenders, true);
    }

    /** Adds cases that get few forks, unless they are here already. */
    Group survey(Workload workload, List<String> shapes, List<String> contenders) {
        return add(workload, shapes, contenders, false);
    }

    private Group add(Workload workload, List<String> shapes, List<String> contenders, boolean repeated) {
        for (String shape : shapes) {
            for (String contender : contenders) {
                if (!cases.contains(new Case(workload, shape, contender, true))) {
                    cases.remove(new Case(workload, shape, contender, false));
                    cases.add(new Case(workload, shape, contender, repeated));
                }
            }
        }
        return this;
    }

    String name() {
        return name;
    }

    List<Target> targets() {
        return List.copyOf(targets);
    }

    /** Returns the cases with the contenders of one shape side by side, so that they run close in time. */
    List<Case> cases() {
        List<String> shapes = cases.stream().map(Case::shape).distinct().toList();
        return cases.stream()
                .sorted(Comparator.comparing(Case::workload).thenComparingInt(each -> shapes.indexOf(each.shape())))
                .toList();
    }
}
