package io.relaxedpools.internal;

import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import io.relaxedpools.internal.wait.SpinPolicy;
import java.util.Arrays;
import java.util.List;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Every answer is one that a single counter could have given, and no stalled thread holds up another. */
@Tag("slow")
public class StripedCapacityLincheckTest {
    private static final int LIMIT = 6;
    /** A set-up, and then each thread's calls: reserve, reserve with an extra place, free, or lower the limit to 1. */
    private static final String[] SCENARIOS = {
        "r|rrr|rrr",
        "rrrrr|r|r|f",
        "rrrr|rr|rr|fr",
        "rrrrrr|rr|ffr",
        "rrrrrr|x|r|r",
        "rrrrr|x|xr|f",
        "r|l|rr",
        "rr|lr|r|r",
    };

    private final Capacity capacity = new StripedCapacity(LIMIT, 2);

    public boolean r() {
        return capacity.tryReserve();
    }

    public boolean x() {
        return capacity.tryReserve(1, false);
    }

    public void f() {
        capacity.free(1);
    }

    public void l() {
        capacity.setLimit(1);
    }

    public long u() {
        return capacity.used();
    }

    /** The specification. */
    public static class Counter {
        private int limit = LIMIT;
        private long used;

        public boolean r() {
            return reserve(limit);
        }

        public boolean x() {
            return reserve(limit + 1);
        }

        private boolean reserve(int places) {
            boolean room = used < places;
            used += room ? 1 : 0;
            return room;
        }

        public void f() {
            used--;
        }

        public void l() {
            limit = 1;
        }

        public long u() {
            return used;
        }
    }

    @Test
    void isLinearizableAndObstructionFree() {
        check(300);
    }

    @Test
    @Tag("thorough")
    void isSoInRareSchedules() {
        check(10_000);
    }

    private static void check(int interleavings) {
        ModelCheckingOptions options = new ModelCheckingOptions()
                .iterations(0)
                .invocationsPerIteration(interleavings)
                .checkObstructionFreedom(true)
                .minimizeFailedScenario(false)
                .sequentialSpecification(Counter.class)
                .addGuarantee(
                        forClasses(SpinPolicy.class.getName()).allMethods().ignore());
        for (String scenario : SCENARIOS) {
            List<List<Actor>> scripts = Arrays.stream(scenario.split("\\|", -1))
                    .map(StripedCapacityLincheckTest::actors)
                    .toList();
            options.addCustomScenario(
                    new ExecutionScenario(scripts.get(0), scripts.subList(1, scripts.size()), actors("urru"), null));
        }
        options.check(StripedCapacityLincheckTest.class);
    }

    private static List<Actor> actors(String script) {
        return script.chars()
                .mapToObj(letter -> actor(Character.toString(letter)))
                .toList();
    }

    private static Actor actor(String name) {
        try {
            return new Actor(StripedCapacityLincheckTest.class.getMethod(name), List.of());
        } catch (NoSuchMethodException e) {
            throw new AssertionError(e);
        }
    }
}
