package io.relaxedpools.atomic;

import io.relaxedpools.atomic.ContentionPolicy.ArrayBased;
import io.relaxedpools.atomic.ContentionPolicy.Constant;
import io.relaxedpools.atomic.ContentionPolicy.Exponential;
import io.relaxedpools.atomic.ContentionPolicy.Kind;
import io.relaxedpools.atomic.ContentionPolicy.Mcs;
import io.relaxedpools.atomic.ContentionPolicy.TimeSlice;
import io.relaxedpools.cpu.Cpu;
import io.relaxedpools.cpu.internal.DetectedCpu;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** The parameters of all five policies for one kind of machine, and which policy to prefer there. Immutable. */
public final class ContentionProfile {

    /** Where a profile's figures come from. A later version may add sources. */
    public enum Provenance {
        /** The pause and the choice of policy were measured, on two virtual CPUs of an AMD EPYC of family 26. */
        MEASURED,
        /** Taken from Table I of the paper. These were tuned for throughput alone, and some spin for milliseconds. */
        PAPER,
        /** A cautious default that nobody has measured on such a machine. */
        UNTUNED,
        /** Measured in this process by {@link #calibrate()}. */
        CALIBRATED
    }

    private final String name;
    private final Provenance provenance;
    private final Kind preferred;
    private final Constant constant;
    private final Exponential exponential;
    private final TimeSlice timeSlice;
    private final Mcs mcs;
    private final ArrayBased array;

    ContentionProfile(
            String name,
            Provenance provenance,
            Kind preferred,
            Constant constant,
            Exponential exponential,
            TimeSlice timeSlice,
            Mcs mcs,
            ArrayBased array) {
        this.name = name;
        this.provenance = provenance;
        this.preferred = preferred;
        this.constant = constant;
        this.exponential = exponential;
        this.timeSlice = timeSlice;
        this.mcs = mcs;
        this.array = array;
    }

    /** Returns the profile for the {@linkplain Cpu#current() detected CPU}. None of its waits exceeds 100 µs. */
    public static ContentionProfile auto() {
        return Profiles.forCpu(DetectedCpu.forTuning());
    }

    /**
     * Returns the profile that {@code relaxed.backoff.profile} selects with this value, in upper or lower case.
     *
     * @param name one of {@link #names()}, or {@code auto} for {@link #auto()}, or {@code calibrate} for
     *     {@link #calibrate()}
     * @throws IllegalArgumentException if there is no such profile; the message lists those there are
     */
    public static ContentionProfile named(String name) {
        String key = Objects.requireNonNull(name, "name").strip().toLowerCase(Locale.ROOT);
        return switch (key) {
            case "auto" -> auto();
            case "calibrate" -> calibrate();
            default ->
                Profiles.ALL.stream()
                        .filter(profile -> profile.name.equals(key))
                        .findFirst()
                        .orElseThrow(() -> new IllegalArgumentException("profile must be one of auto, calibrate, "
                                + String.join(", ", names()) + ", but was '" + name + "'"));
        };
    }

    /** Returns the names of the built-in profiles. */
    public static List<String> names() {
        return Profiles.ALL.stream().map(ContentionProfile::name).toList();
    }

    /**
     * Measures this machine for less than half a second, and logs the result's {@linkplain #toYaml() YAML} at level
     * INFO. Each call measures anew. Returns {@link #auto()} instead if there is one usable CPU, if the caller is
     * interrupted, or if the machine is too busy to run two threads at once.
     */
    public static ContentionProfile calibrate() {
        return Calibration.run();
    }

    /** Returns the profile's name; {@code calibrate} for a calibrated one. */
    public String name() {
        return name;
    }

    /** Returns where the figures come from. */
    public Provenance provenance() {
        return provenance;
    }

    /** Returns the policy that this profile prefers. */
    public ContentionPolicy policy() {
        return policy(preferred);
    }

    /** Returns the policy of the given kind, with this profile's parameters. */
    public ContentionPolicy policy(Kind kind) {
        return switch (kind) {
            case NONE -> ContentionPolicy.none();
            case CONSTANT -> constant;
            case EXPONENTIAL -> exponential;
            case TIME_SLICE -> timeSlice;
            case MCS -> mcs;
            case ARRAY -> array;
        };
    }

    /** Returns the parameters under {@code relaxed.backoff.constant}. */
    public Constant constant() {
        return constant;
    }

    /** Returns the parameters under {@code relaxed.backoff.exponential}. */
    public Exponential exponential() {
        return exponential;
    }

    /** Returns the parameters under {@code relaxed.backoff.time-slice}. */
    public TimeSlice timeSlice() {
        return timeSlice;
    }

    /** Returns the parameters under {@code relaxed.backoff.mcs}. */
    public Mcs mcs() {
        return mcs;
    }

    /** Returns the parameters under {@code relaxed.backoff.array}. */
    public ArrayBased array() {
        return array;
    }

    /** Returns the Spring Boot configuration that gives this profile's policy and parameters on any machine. */
    public String toYaml() {
        return String.join(
                "\n",
                "relaxed:",
                "  backoff:",
                "    policy: " + preferred.name().toLowerCase(Locale.ROOT).replace('_', '-'),
                "    constant:",
                "      pause: " + Durations.format(constant.pause()),
                "    exponential:",
                "      threshold: " + exponential.threshold(),
                "      initial-pause: " + Durations.format(exponential.initialPause()),
                "      multiplier: " + exponential.multiplier(),
                "      max-pause: " + Durations.format(exponential.maxPause()),
                "    time-slice:",
                "      concurrency: " + timeSlice.concurrency(),
                "      slice: " + Durations.format(timeSlice.slice()),
                "      max-wait: " + Durations.format(timeSlice.maxWait()),
                "    mcs:",
                "      threshold: " + mcs.threshold(),
                "      operations: " + mcs.operations(),
                "      max-wait: " + Durations.format(mcs.maxWait()),
                "    array:",
                "      threshold: " + array.threshold(),
                "      operations: " + array.operations(),
                "      max-wait: " + Durations.format(array.maxWait()),
                "");
    }

    @Override
    public String toString() {
        return name + " (" + provenance.name().toLowerCase(Locale.ROOT) + "): " + policy();
    }
}
