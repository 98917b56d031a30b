package io.relaxedpools.internal.kfifo;

import static io.relaxedpools.internal.store.StoreSettings.UNBOUNDED;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.Validate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Model checking against {@link Model}, with the obstruction-freedom check. A scenario reads "before; thread | thread;
 * after". Equal numbers are the same object.
 */
@Tag("slow")
public class KFifoLincheckTest {
    private static final int QUICK_INTERLEAVINGS = 300;

    abstract static class Subject {
        final int k;
        final Shared shared;

        Subject(int k, int blockSlots) {
            this.k = k;
            shared = Fixtures.tiny(
                    k,
                    blockSlots,
                    2,
                    Integer.MAX_VALUE - 1,
                    () -> ThreadLocalRandom.current().nextInt(2));
        }
    }

    public abstract static class WholeStore extends Subject {
        private final KFifo<Integer> store;

        WholeStore(int k, int blockSlots, int capacity) {
            super(k, blockSlots);
            store = new KFifo<>(shared, capacity);
        }

        @Operation
        public void add(@Param(gen = IntGen.class, conf = "1:4") int value) {
            store.add(value);
        }

        @Operation
        public Integer poll() {
            return store.poll();
        }

        @Operation
        public boolean isEmpty() {
            return store.isEmpty();
        }

        @Operation
        public boolean remove(@Param(gen = IntGen.class, conf = "1:4") int value) {
            return store.removeFirst(item -> item == value);
        }

        @Operation
        public void setK(@Param(gen = IntGen.class, conf = "1:3") int newK) {
            store.setK(newK);
        }

        @Validate
        public void sizeIsExactAtRest() {
            long size = store.size();
            while (store.poll() != null) {
                size--;
            }
            if (size != 0) {
                throw new IllegalStateException("size() was off by " + size);
            }
        }
    }

    public static class StrictList extends WholeStore {
        public StrictList() {
            super(1, 1, UNBOUNDED);
        }
    }

    public static class RelaxedList extends WholeStore {
        public RelaxedList() {
            super(2, 4, UNBOUNDED);
        }
    }

    public static class ListWithLaneHints extends WholeStore {
        public ListWithLaneHints() {
            super(6, 1, UNBOUNDED);
        }
    }

    public static class StrictRings extends WholeStore {
        public StrictRings() {
            super(1, 1, 1);
        }
    }

    public static class RelaxedRings extends WholeStore {
        public RelaxedRings() {
            super(2, 1, 1);
        }
    }

    public abstract static class OneRing extends Subject {
        private final Ring ring;

        OneRing(int k) {
            super(k, 1);
            ring = new Ring(Block.first(shared), ModelVerifier.RING_CELLS, ModelVerifier.RING_CELLS);
        }

        @Operation
        public boolean offerToRing(@Param(gen = IntGen.class, conf = "1:4") int value) {
            return ring.enqueue(value) == Ring.ADDED;
        }

        @Operation
        public Object poll() {
            return ring.first(true);
        }
    }

    public static class StrictRing extends OneRing {
        public StrictRing() {
            super(1);
        }
    }

    public static class RelaxedRing extends OneRing {
        public RelaxedRing() {
            super(2);
        }
    }

    @Test
    void listOfSingleSlotsIsStrictFifoWhileLinksAreCutOut() {
        check(
                StrictList.class,
                "; add 1, add 1, poll | add 2, poll, isEmpty; poll",
                "add 1, add 2, add 3, add 4; remove 2, remove 4 | poll, poll, add 2; poll, poll, poll");
    }

    @Test
    void listKeepsTheOrderBoundAndAnswersEmptyOnlyIfItWas() {
        check(
                RelaxedList.class,
                "add 1; isEmpty, poll | add 2, poll, add 3, poll; poll",
                "add 1; setK 1, add 2, add 3 | add 4, poll, poll; poll, poll");
    }

    @Test
    void lateHintsHideNoItem() {
        check(
                ListWithLaneHints.class,
                "add 1, add 2, add 3, add 1, poll; add 4, poll, poll | add 2, add 3, poll; poll");
    }

    @Test
    void fullRingsAreChainedInOrder() {
        check(
                StrictRings.class,
                "add 1, add 2; add 3, poll | poll, add 4, isEmpty; poll, poll",
                "add 1, add 2; add 3, remove 3 | remove 2, add 1, poll; poll, poll",
                "add 1, add 2, add 3, add 4, add 5, add 6; remove 3, add 7 | add 8, poll; poll, poll");
        check(RelaxedRings.class, "add 1, add 2, add 3; add 4, add 1 | setK 1, poll, add 2; poll, poll, poll");
    }

    @Test
    void ringAnswersFullAndEmptyOnlyIfItWas() {
        check(
                StrictRing.class,
                "offerToRing 1; offerToRing 2 | poll, offerToRing 1, poll, offerToRing 3, offerToRing 4; poll, poll, poll");
        check(
                RelaxedRing.class,
                "offerToRing 1, offerToRing 2, offerToRing 3; offerToRing 4, offerToRing 1 | poll, poll, offerToRing 2; poll");
    }

    @Tag("thorough")
    @ParameterizedTest
    @ValueSource(
            classes = {
                StrictList.class,
                RelaxedList.class,
                ListWithLaneHints.class,
                StrictRings.class,
                RelaxedRings.class,
                StrictRing.class,
                RelaxedRing.class
            })
    void randomScenariosOfThreeThreadsAreLinearizable(Class<?> subject) {
        options()
                .iterations(4)
                .invocationsPerIteration(100)
                .threads(3)
                .actorsPerThread(3)
                .actorsBefore(4)
                .actorsAfter(3)
                .check(subject);
    }

    @Test
    void specificationRefusesAnOvertakeTooManyAndFalseAnswers() {
        Model three = Model.empty(2).add(1).add(2).add(3);
        assertThat(three.poll(2).flatMap(state -> state.poll(1))).isNotEmpty();
        assertThat(three.poll(2).flatMap(state -> state.poll(3))).isEmpty();
        assertThat(three.poll(null)).isEmpty();
        assertThat(three.remove(2, false)).isEmpty();
        assertThat(three.offerToRing(4, 2, false)).isEmpty();
        assertThat(three.add(4).offerToRing(5, 2, true)).isEmpty();
    }

    private static ModelCheckingOptions options() {
        return new ModelCheckingOptions().verifier(ModelVerifier.class).checkObstructionFreedom(true);
    }

    private static void check(Class<?> subject, String... scenarios) {
        ModelCheckingOptions options = options().iterations(0).invocationsPerIteration(QUICK_INTERLEAVINGS);
        for (String scenario : scenarios) {
            String[] phases = scenario.split(";", -1);
            List<List<Actor>> threads = Arrays.stream(phases[1].split("\\|", -1))
                    .map(thread -> actors(subject, thread))
                    .toList();
            options.addCustomScenario(
                    new ExecutionScenario(actors(subject, phases[0]), threads, actors(subject, phases[2]), null));
        }
        options.check(subject);
    }

    private static List<Actor> actors(Class<?> subject, String calls) {
        List<Actor> actors = new ArrayList<>();
        for (String call : calls.isBlank() ? new String[0] : calls.split(",", -1)) {
            String[] words = call.strip().split(" ", -1);
            Method method = Arrays.stream(subject.getMethods())
                    .filter(candidate -> candidate.getName().equals(words[0]))
                    .findFirst()
                    .orElseThrow();
            actors.add(new Actor(method, words.length == 1 ? List.of() : List.of(Integer.valueOf(words[1]))));
        }
        return actors;
    }
}
