package io.relaxedpools.bench.report;

import io.relaxedpools.bench.load.Workload;
import io.relaxedpools.bench.load.harness.Metric;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A bound on one contender's metric: a lower bound where more is better, otherwise an upper one.
 *
 * @param peers the bound is on the ratio to the best of these in each shape; on the value itself if there are none
 * @param everyShape whether the worst shape is judged, not the geometric mean of the shapes
 * @param peerShape the one shape in which the peers are taken; null for the same as the subject
 * @param atLeast whether the bound is a lower one; null to go by the metric
 */
public record Target(
        Workload workload,
        Metric metric,
        String subject,
        List<String> peers,
        List<String> shapes,
        boolean everyShape,
        double bound,
        @Nullable String peerShape,
        @Nullable Boolean atLeast) {

    /** Bounds the metric on its worse side. */
    public Target(
            Workload workload,
            Metric metric,
            String subject,
            List<String> peers,
            List<String> shapes,
            boolean everyShape,
            double bound,
            @Nullable String peerShape) {
        this(workload, metric, subject, peers, shapes, everyShape, bound, peerShape, null);
    }

    /** Compares within each shape. */
    public Target(
            Workload workload,
            Metric metric,
            String subject,
            List<String> peers,
            List<String> shapes,
            boolean everyShape,
            double bound) {
        this(workload, metric, subject, peers, shapes, everyShape, bound, null);
    }

    Verdict judge(GroupResult result) {
        Map<String, Estimate> byShape = new LinkedHashMap<>();
        for (String shape : shapes) {
            inShape(result, shape).ifPresent(estimate -> byShape.put(shape, estimate));
        }
        if (byShape.size() < shapes.size()) {
            return new Verdict(this, byShape, null, Verdict.Outcome.NOT_MEASURED);
        }
        Estimate reached = everyShape
                ? Collections.min(byShape.values(), worseFirst())
                : Estimate.geometricMean(List.copyOf(byShape.values()));
        boolean met = isLowerBound() ? reached.value() >= bound : reached.value() <= bound;
        return new Verdict(this, byShape, reached, met ? Verdict.Outcome.MET : Verdict.Outcome.MISSED);
    }

    /** Needs every peer, since the missing one might have been the best. */
    private Optional<Estimate> inShape(GroupResult result, String shape) {
        List<Estimate> rivals = new ArrayList<>();
        for (String peer : peers) {
            result.estimate(workload, peerShape == null ? shape : peerShape, peer, metric)
                    .ifPresent(rivals::add);
        }
        return result.estimate(workload, shape, subject, metric)
                .filter(own -> rivals.size() == peers.size())
                .map(own -> rivals.isEmpty() ? own : own.over(Collections.max(rivals, worseFirst())));
    }

    private boolean isLowerBound() {
        return atLeast != null ? atLeast : metric.higherIsBetter();
    }

    private Comparator<Estimate> worseFirst() {
        Comparator<Estimate> ascending = Comparator.comparingDouble(Estimate::value);
        return isLowerBound() ? ascending : ascending.reversed();
    }

    String describe() {
        String against =
                peers.isEmpty() ? "" : (peers.size() == 1 ? "× " : "× the best of ") + String.join(", ", peers);
        return workload.title() + " (" + metric.label() + "): " + subject
                + (isLowerBound() ? " ≥ " : " ≤ ") + Numbers.format(bound, 3) + against
                + (peerShape == null ? "" : " at " + peerShape)
                + (everyShape && shapes.size() > 1 ? ", in every shape" : "");
    }
}
