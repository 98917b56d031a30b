package io.relaxedpools.spring.internal.task;

import io.relaxedpools.internal.spi.Engine;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * An {@code @Async} method on one of our executors.
 *
 * @param name as in {@code Mailer.send}
 * @param stats null if the meters of methods are off
 * @param handler takes a void method's failure and arguments, and never throws; null if the method returns a future
 */
public record AsyncMethod(
        String name,
        ManagedExecutor executor,
        Engine.@Nullable Group group,
        @Nullable MethodStats stats,
        @Nullable BiConsumer<Throwable, Object[]> handler) {}
