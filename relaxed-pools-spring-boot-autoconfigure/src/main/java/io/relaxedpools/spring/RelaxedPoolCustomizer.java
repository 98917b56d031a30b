package io.relaxedpools.spring;

/**
 * A bean that adjusts executors and queues just before they are built: the configured ones, and those from the {@link
 * RelaxedPoolBuilder} bean. Several are applied in their {@link org.springframework.core.annotation.Order order}.
 *
 * <pre>{@code
 * RelaxedPoolCustomizer fewMailers = (name, builder) -> name.equals("mail") ? builder.workers(2) : builder;
 * }</pre>
 */
@FunctionalInterface
public interface RelaxedPoolCustomizer {

    /**
     * Returns the builder to build from.
     *
     * @param name the executor's or queue's name; {@code applicationTaskExecutor} for the application's executor
     * @param builder the settings so far
     */
    RelaxedPoolBuilder customize(String name, RelaxedPoolBuilder builder);
}
