package io.relaxedpools.spring.internal.settings;

import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.atomic.ContentionPolicy.Kind;
import io.relaxedpools.atomic.ContentionProfile;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The settings under {@code relaxed.backoff}: a profile, a policy, and parameters that override the profile's. */
public final class BackoffKeys {
    static final String GROUP = "relaxed.backoff";

    /** Empty leaves the choice to the profile. */
    private static final Key<Optional<Kind>> POLICY = Key.choice(
            "policy",
            Stream.concat(
                            Stream.of(Optional.<Kind>empty()),
                            Arrays.stream(Kind.values()).map(Optional::of))
                    .toList(),
            kind -> kind.map(Key::spell).orElse("auto"));

    private static final Key<String> PROFILE = Key.choice(
            "profile",
            Stream.concat(Stream.of("auto", "calibrate"), ContentionProfile.names().stream())
                    .toList(),
            name -> name);

    private static final Key<Duration> PAUSE = spin("constant.pause");
    private static final Key<Integer> EXPONENTIAL_THRESHOLD = count("exponential.threshold", 0);
    private static final Key<Duration> INITIAL_PAUSE = spin("exponential.initial-pause");
    private static final Key<Integer> MULTIPLIER = count("exponential.multiplier", 2);
    private static final Key<Duration> MAX_PAUSE = spin("exponential.max-pause");
    private static final Key<Integer> CONCURRENCY = count("time-slice.concurrency", 1);
    private static final Key<Duration> SLICE = spin("time-slice.slice");
    private static final Key<Duration> SLICE_MAX_WAIT = spin("time-slice.max-wait");
    private static final Key<Integer> MCS_THRESHOLD = count("mcs.threshold", 1);
    private static final Key<Integer> MCS_OPERATIONS = count("mcs.operations", 1);
    private static final Key<Duration> MCS_MAX_WAIT = spin("mcs.max-wait");
    private static final Key<Integer> ARRAY_THRESHOLD = count("array.threshold", 1);
    private static final Key<Integer> ARRAY_OPERATIONS = count("array.operations", 1);
    private static final Key<Duration> ARRAY_MAX_WAIT = spin("array.max-wait");

    static final List<Key<?>> ALL = List.of(
            POLICY,
            PROFILE,
            PAUSE,
            EXPONENTIAL_THRESHOLD,
            INITIAL_PAUSE,
            MULTIPLIER,
            MAX_PAUSE,
            CONCURRENCY,
            SLICE,
            SLICE_MAX_WAIT,
            MCS_THRESHOLD,
            MCS_OPERATIONS,
            MCS_MAX_WAIT,
            ARRAY_THRESHOLD,
            ARRAY_OPERATIONS,
            ARRAY_MAX_WAIT);

    private BackoffKeys() {}

    public static ContentionProfile profile(SettingValues values) {
        return ContentionProfile.named(values.get(PROFILE).orElse("auto"));
    }

    public static ContentionPolicy policy(SettingValues values, ContentionProfile profile) {
        Kind kind = values.get(POLICY)
                .flatMap(chosen -> chosen)
                .orElse(profile.policy().kind());
        // Built whatever the kind, so that a contradiction does not lie in wait for a change of policy.
        ContentionPolicy exponential = exponential(values, profile.exponential());
        return switch (kind) {
            case NONE -> ContentionPolicy.none();
            case CONSTANT ->
                ContentionPolicy.constant(
                        values.get(PAUSE).orElse(profile.constant().pause()));
            case EXPONENTIAL -> exponential;
            case TIME_SLICE ->
                ContentionPolicy.timeSlice(
                        values.get(CONCURRENCY).orElse(profile.timeSlice().concurrency()),
                        values.get(SLICE).orElse(profile.timeSlice().slice()),
                        values.get(SLICE_MAX_WAIT).orElse(profile.timeSlice().maxWait()));
            case MCS ->
                ContentionPolicy.mcs(
                        values.get(MCS_THRESHOLD).orElse(profile.mcs().threshold()),
                        values.get(MCS_OPERATIONS).orElse(profile.mcs().operations()),
                        values.get(MCS_MAX_WAIT).orElse(profile.mcs().maxWait()));
            case ARRAY ->
                ContentionPolicy.array(
                        values.get(ARRAY_THRESHOLD).orElse(profile.array().threshold()),
                        values.get(ARRAY_OPERATIONS).orElse(profile.array().operations()),
                        values.get(ARRAY_MAX_WAIT).orElse(profile.array().maxWait()));
        };
    }

    private static ContentionPolicy exponential(SettingValues values, ContentionPolicy.Exponential base) {
        try {
            return ContentionPolicy.exponential(
                    values.get(EXPONENTIAL_THRESHOLD).orElse(base.threshold()),
                    values.get(INITIAL_PAUSE).orElse(base.initialPause()),
                    values.get(MULTIPLIER).orElse(base.multiplier()),
                    values.get(MAX_PAUSE).orElse(base.maxPause()));
        } catch (IllegalArgumentException e) {
            throw new InvalidSettingException(
                    GROUP + "." + e.getMessage() + ".",
                    "Raise " + GROUP + "." + MAX_PAUSE.name + " or lower " + GROUP + "." + INITIAL_PAUSE.name
                            + ". The one that is not set comes from the profile.");
        }
    }

    private static Key<Integer> count(String name, int min) {
        return Key.number(name, min, Integer.MAX_VALUE);
    }

    private static Key<Duration> spin(String name) {
        return Key.duration(
                name,
                "a duration from 1ns to 1s, such as 20us",
                value -> value.compareTo(Duration.ZERO) > 0 && value.compareTo(Duration.ofSeconds(1)) <= 0);
    }
}
