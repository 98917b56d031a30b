package io.relaxedpools.bench.load.contenders;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.SalsaVariants;
import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.atomic.ContentionProfile;
import io.relaxedpools.internal.salsa.Heuristic;
import io.relaxedpools.internal.salsa.SalsaTuning;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Reads the name of one of our contenders: an algorithm and any settings, such as {@code k-fifo:k=16:policy=none}. */
public final class Specs {
    /** The executor keeps track of its oldest wait, as the starter's do. */
    static final String WATCHED = "waits=watched";

    private Specs() {}

    public static PoolSpec parse(String name) {
        String[] parts = name.split(":", -1);
        PoolSpec spec = PoolSpec.of(Algorithm.valueOf(constant(parts[0])));
        boolean membarrier = false;
        for (int i = 1; i < parts.length; i++) {
            switch (parts[i]) {
                case "k=auto" -> spec = spec.withAdaptiveK();
                case WATCHED -> {}
                case "fence=full" -> membarrier = false;
                case "fence=membarrier" -> membarrier = true;
                default -> spec = with(spec, parts[i]);
            }
        }
        spec = name.matches(".*:(lanes|without)=.*") ? SalsaVariants.tuned(spec, tuning(name)) : spec;
        return membarrier ? spec.withMembarrier() : spec;
    }

    /** Returns what the name changes of the choices that SALSA makes by itself. */
    public static UnaryOperator<SalsaTuning> tuning(String name) {
        Function<SalsaTuning, SalsaTuning> change = Function.identity();
        for (String setting : name.split(":", -1)) {
            String value = setting.substring(setting.indexOf('=') + 1);
            if (setting.startsWith("lanes=")) {
                int lanes = Integer.parseInt(value);
                if (lanes < 1 || Integer.bitCount(lanes) != 1) {
                    throw new IllegalArgumentException("lanes is " + lanes + "; allowed: a power of two");
                }
                change = change.andThen(tuning -> tuning.withLanes(lanes));
            } else if (setting.startsWith("without=")) {
                Heuristic heuristic = heuristic(value);
                change = change.andThen(tuning -> tuning.without(heuristic));
            }
        }
        return change::apply;
    }

    /** Returns the names of SALSA without each of its heuristics. */
    public static List<String> ablations() {
        return Stream.of(Heuristic.values())
                .map(each -> "salsa:without=" + key(each))
                .toList();
    }

    private static Heuristic heuristic(String name) {
        return Stream.of(Heuristic.values())
                .filter(each -> key(each).equals(name))
                .findFirst()
                .orElseThrow(() ->
                        new IllegalArgumentException("unknown heuristic '" + name + "'; allowed: " + ablations()));
    }

    private static String key(Heuristic heuristic) {
        return heuristic.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    private static PoolSpec with(PoolSpec spec, String setting) {
        int valueStart = setting.indexOf('=') + 1;
        String value = setting.substring(valueStart);
        return switch (setting.substring(0, valueStart)) {
            case "k=" -> spec.withK(Integer.parseInt(value));
            case "height=" -> spec.withTreeHeight(Integer.parseInt(value));
            case "chunk=" -> spec.withChunkSize(Integer.parseInt(value));
            case "partitions=" -> spec.withPartitions(Integer.parseInt(value));
            // There is no balancing, so it is always off.
            case "lanes=", "without=", "balancing=" -> spec;
            case "capacity=" -> spec.withCapacity(Integer.parseInt(value));
            case "policy=" -> spec.withContentionPolicy(policy(value));
            default ->
                throw new IllegalArgumentException("unknown setting '" + setting + "'; allowed: k=N, k=auto, height=N,"
                        + " chunk=N, lanes=N, partitions=N, capacity=N, policy=NAME, without=NAME, fence=full, fence=membarrier, "
                        + WATCHED);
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
