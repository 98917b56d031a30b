package io.relaxedpools.bench.load.contenders;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.SalsaVariants;
import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.atomic.ContentionProfile;
import java.util.Locale;

/** Reads the name of one of our contenders: an algorithm and any settings, such as {@code k-fifo:k=16:policy=none}. */
public final class Specs {
    private Specs() {}

    public static PoolSpec parse(String name) {
        String[] parts = name.split(":", -1);
        PoolSpec spec = PoolSpec.of(Algorithm.valueOf(constant(parts[0])));
        boolean membarrier = false;
        for (int i = 1; i < parts.length; i++) {
            switch (parts[i]) {
                case "k=auto" -> spec = spec.withAdaptiveK();
                case "balancing=off" -> spec = SalsaVariants.withoutBalancing(spec);
                case "fence=full" -> membarrier = false;
                case "fence=membarrier" -> membarrier = true;
                default -> spec = with(spec, parts[i]);
            }
        }
        return membarrier ? spec.withMembarrier() : spec;
    }

    private static PoolSpec with(PoolSpec spec, String setting) {
        int valueStart = setting.indexOf('=') + 1;
        String value = setting.substring(valueStart);
        return switch (setting.substring(0, valueStart)) {
            case "k=" -> spec.withK(Integer.parseInt(value));
            case "height=" -> spec.withTreeHeight(Integer.parseInt(value));
            case "chunk=" -> spec.withChunkSize(Integer.parseInt(value));
            case "partitions=" -> spec.withPartitions(Integer.parseInt(value));
            case "lanes=" -> SalsaVariants.withLanes(spec, Integer.parseInt(value));
            case "capacity=" -> spec.withCapacity(Integer.parseInt(value));
            case "policy=" -> spec.withContentionPolicy(policy(value));
            default ->
                throw new IllegalArgumentException(
                        "unknown setting '" + setting + "'; allowed: k=N, k=auto, height=N,"
                                + " chunk=N, lanes=N, partitions=N, capacity=N, policy=NAME, balancing=off, fence=full, fence=membarrier");
        };
    }

    /** Returns the default policy for {@code auto}, otherwise the named kind with this CPU's parameters. */
    public static ContentionPolicy policy(String name) {
        return name.equals("auto")
                ? ContentionPolicy.auto()
                : ContentionProfile.auto().policy(ContentionPolicy.Kind.valueOf(constant(name)));
    }

    private static String constant(String name) {
        return name.toUpperCase(Locale.ROOT).replace('-', '_');
    }
}
