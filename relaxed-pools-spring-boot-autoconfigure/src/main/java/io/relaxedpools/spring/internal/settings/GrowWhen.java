package io.relaxedpools.spring.internal.settings;

/** What makes an executor start more than {@code workers}, up to {@code max-workers}. */
public enum GrowWhen {
    /** Tasks keep waiting. */
    WAITING,
    /** A task finds no room, as in the JDK's pool. */
    FULL
}
