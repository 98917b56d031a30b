package io.relaxedpools.spring.internal.settings;

/** What an executor's tasks run on. */
public enum ThreadKind {
    PLATFORM,
    VIRTUAL
}
