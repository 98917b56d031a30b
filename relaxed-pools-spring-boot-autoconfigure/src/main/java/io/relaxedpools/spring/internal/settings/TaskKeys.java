package io.relaxedpools.spring.internal.settings;

import java.time.Duration;
import java.util.List;

/** The settings of {@code @Async} methods, whichever executor they use. */
public final class TaskKeys {
    static final String GROUP = "relaxed.task";
    static final Key<Boolean> METERS = Key.flag("meters");
    static final List<Key<?>> ALL = List.of(METERS);

    /** Exists only as attributes of {@code @RelaxedTask}. */
    public static final Key<Duration> TIMEOUT = Key.duration(
            "timeout", "a duration above zero, such as 500ms or 30s", value -> value.compareTo(Duration.ZERO) > 0);

    private TaskKeys() {}
}
