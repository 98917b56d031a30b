package io.relaxedpools.internal.flow;

import org.jspecify.annotations.Nullable;

/**
 * Where a job asks to wait.
 *
 * @param tenant null for the group's jobs that have none
 */
public record Route(Group group, @Nullable TaskKey tenant) {}
