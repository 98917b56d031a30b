package com.example.comparison.support;

/** The JUnit tags by which {@code .ci/comparison} chooses a run's tests. */
public final class Tags {
    /** Runs on Java 25. */
    public static final String VIRTUAL_THREADS = "virtual-threads";

    /** Runs under the Java agents of OpenTelemetry and Datadog. */
    public static final String AGENT = "agent";

    /** Uses a feature of the starter, so plain Boot has nothing to compare it with. */
    public static final String STARTER_ONLY = "starter-only";

    private Tags() {}
}
