package io.relaxedpools.spring.internal.settings;

import java.util.List;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.core.env.Environment;

/**
 * The part of the settings that decides which beans there are. AOT processing reads it at build time, when other
 * values may still be placeholders, so it resolves none but {@code enabled}.
 *
 * @param enabled whether {@code relaxed.pool} is
 * @param executors the named executors that are enabled
 */
public record PoolNames(boolean enabled, List<String> executors, List<String> queues) {

    public static PoolNames read(Environment environment) {
        PropertyReader reader = new PropertyReader(environment);
        ConfigurationPropertyName pool = ConfigurationPropertyName.of(RelaxedSettings.POOL);
        var executors = reader.groups(RelaxedSettings.EXECUTORS, PoolKeys.OF_EXECUTOR);
        executors.values().removeIf(group -> !isEnabled(reader, group));
        return new PoolNames(
                isEnabled(reader, pool),
                List.copyOf(executors.keySet()),
                List.copyOf(
                        reader.groups(RelaxedSettings.QUEUES, PoolKeys.OF_QUEUE).keySet()));
    }

    private static boolean isEnabled(PropertyReader reader, ConfigurationPropertyName group) {
        return reader.read(group, PoolKeys.ENABLED).orElse(true);
    }
}
