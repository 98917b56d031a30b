package io.relaxedpools.bench.report;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How a run did against a target. Nothing is reached unless all of the target's shapes and peers were measured. */
public record Verdict(
        Target target,
        Map<String, Estimate> byShape,
        @Nullable Estimate reached,
        Outcome outcome) {

    /** Decided by the value alone; the error says how far to trust a close call. */
    public enum Outcome {
        MET,
        MISSED,
        NOT_MEASURED
    }
}
