package io.relaxedpools.spring.internal.settings;

import java.time.Duration;
import java.util.List;

/** The keys under {@code relaxed.groups.<name>}, for IDEs, as {@link ExecutorProperties} is. */
record GroupProperties(
        List<String> methods,
        Integer weight,
        String concurrency,
        String rate,
        String capacity,
        Duration maxWait,
        Duration timeout,
        Duration runTimeout) {}
