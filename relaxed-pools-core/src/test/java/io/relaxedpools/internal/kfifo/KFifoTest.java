package io.relaxedpools.internal.kfifo;

import static io.relaxedpools.internal.store.StoreSettings.UNBOUNDED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class KFifoTest {
    private static final int HUGE = UNBOUNDED - 1;

    /** Objects and array slots: a few blocks and the largest ring. */
    private static final int SMALL_FOOTPRINT = 3000;

    private static final Executor NEW_THREAD = task -> {
        Thread thread = new Thread(task);
        thread.setDaemon(true);
        thread.start();
    };

    @ParameterizedTest
    @CsvSource({"1, 1", "1, " + UNBOUNDED, "1000, 10", "65535, " + UNBOUNDED, "65536, 1", "65536, " + HUGE})
    void standardSizesKeepEachItemInItsSegment(int k, int capacity) {
        Store<Integer> store = Fixtures.standard(k, false, capacity);
        int count = 200_000;
        IntStream.range(0, count).forEach(store::add);
        assertThat(store.size()).isEqualTo(count);
        assertThat(IntStream.range(0, count).filter(turn -> store.poll() / k != turn / k))
                .isEmpty();
        assertThat(store.poll()).isNull();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, -1, 65_537})
    void kOutOfRangeIsRefusedAndChangesNothing(int k) {
        Store<Integer> store = Fixtures.standard(4, false, UNBOUNDED);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> store.setK(k))
                .withMessage("k must be from 1 to 65536, but is " + k);
        assertThat(store.k()).isEqualTo(4);
    }

    @Test
    void cursorRemovesOnlyTheAdditionThatItMet() {
        Store<String> store = Fixtures.standard(1, false, 1);
        store.add("same");
        Cursor<String> cursor = store.cursor();
        assertThat(cursor.remove()).isFalse();
        assertThat(cursor.next()).isEqualTo("same");
        for (int i = 0; i < 2048; i++) {
            store.poll();
            store.add("same");
            assertThat(cursor.remove()).isFalse();
        }
        assertThat(store.size()).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, HUGE, UNBOUNDED})
    void drainedBacklogLeavesNeitherItemsNorSlotsBehind(int capacity) throws ReflectiveOperationException {
        Store<String> store = Fixtures.standard(4, false, capacity);
        assertThat(footprint(store)).isLessThan(SMALL_FOOTPRINT);
        IntStream.range(0, 300_001).forEach(i -> store.add("item"));
        assertThat(footprint(store)).isGreaterThan(300_000);
        IntStream.range(0, 300_001).forEach(i -> store.poll());
        assertThat(footprint(store)).isLessThan(SMALL_FOOTPRINT);
        assertThat(reachable(store)).noneMatch("item"::equals);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, UNBOUNDED})
    void holesBehindAWaitingItemDoNotPileUp(int capacity) throws ReflectiveOperationException {
        Store<String> store = Fixtures.standard(4, false, capacity);
        store.add("waiting");
        for (int i = 0; i < 300_000; i++) {
            store.add("cancelled");
            store.removeFirst("cancelled"::equals);
        }
        assertThat(footprint(store)).isLessThan(SMALL_FOOTPRINT);
        assertThat(Fixtures.contents(store)).containsExactly("waiting");
    }

    @ParameterizedTest
    @ValueSource(ints = {HUGE, UNBOUNDED})
    void backlogRemovedByACursorGivesItsMemoryBack(int capacity) throws ReflectiveOperationException {
        Store<String> store = Fixtures.standard(4, false, capacity);
        IntStream.range(0, 300_000).forEach(i -> store.add("item"));
        Cursor<String> cursor = store.cursor();
        while (cursor.next() != null) {
            cursor.remove();
        }
        assertThat(footprint(store)).isLessThan(SMALL_FOOTPRINT);
        assertThat(store.size()).isZero();
    }

    /** An OutOfMemoryError after the item has left its slot would hide the removal from the caller. */
    @Test
    void removalThatFreesACellOfTheRingMakesNoNewObject() throws ReflectiveOperationException {
        Store<String> store = new KFifo<>(Fixtures.tiny(1, 1, 1, 0, () -> 0), 3);
        List.of("a", "b", "c").forEach(store::add);
        Set<Object> before = reachable(store);

        assertThat(store.removeFirst("b"::equals)).isTrue();
        assertThat(reachable(store)).hasSizeLessThan(before.size()).allMatch(before::contains);
    }

    @Test
    void drainedLinkKeepsNoLaterOneAlive() {
        Block first = Block.first(Fixtures.tiny(1, 1, 1, 0, () -> 0));
        Chain chain = new Chain(first);
        chain.add("a");
        chain.add("b");
        assertThat(List.of(chain.first(true), chain.first(true))).containsExactly("a", "b");
        assertThat(first.next()).isSameAs(first);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, UNBOUNDED})
    void eachItemLeavesOnceAmongProducersConsumersCursorsAndChangesOfK(int capacity) {
        Store<Integer> store = new KFifo<>(
                Fixtures.tiny(
                        4,
                        8,
                        4,
                        Integer.MAX_VALUE - 1000,
                        () -> ThreadLocalRandom.current().nextInt()),
                capacity);
        int each = 50_000;
        AtomicIntegerArray exits = new AtomicIntegerArray(3 * each);
        AtomicInteger producing = new AtomicInteger(3);
        List<Runnable> roles = new ArrayList<>();
        for (int producer = 0; producer < 3; producer++) {
            int from = producer * each;
            roles.add(() -> {
                try {
                    IntStream.range(from, from + each).forEach(store::add);
                } finally {
                    producing.decrementAndGet();
                }
            });
            roles.add(() -> {
                while (producing.get() > 0 || !store.isEmpty()) {
                    Integer item = store.poll();
                    if (item != null) {
                        exits.incrementAndGet(item);
                    }
                }
            });
        }
        roles.add(() -> {
            while (producing.get() > 0) {
                store.setK(1 + ThreadLocalRandom.current().nextInt(16));
                Cursor<Integer> cursor = store.cursor();
                for (Integer item = cursor.next(); item != null; item = cursor.next()) {
                    if (item % 100 < 50 && cursor.remove()) {
                        exits.incrementAndGet(item);
                    }
                }
            }
        });
        runAll(roles);
        assertThat(IntStream.range(0, exits.length()).filter(item -> exits.get(item) != 1))
                .isEmpty();
        assertThat(store.size()).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {4, UNBOUNDED})
    void pollNeverAnswersEmptyToAThreadThatHasJustAddedAndLostRacesAreCounted(int capacity) {
        Store<String> store = Fixtures.standard(4, false, capacity);
        Runnable addThenPoll = () -> {
            for (int i = 0; i < 300_000 || store.failedCas() == 0; i++) {
                store.add("same");
                Objects.requireNonNull(store.poll(), "a false empty answer");
            }
        };
        runAll(Collections.nCopies(4, addThenPoll));
        assertThat(store.isEmpty()).isTrue();
    }

    private static void runAll(List<Runnable> roles) {
        roles.stream()
                .map(role -> CompletableFuture.runAsync(role, NEW_THREAD))
                .toList()
                .forEach(CompletableFuture::join);
    }

    private static long footprint(Store<?> store) throws ReflectiveOperationException {
        return reachable(store).stream()
                .mapToLong(object -> object instanceof Object[] array ? array.length : 1)
                .sum();
    }

    /** Follows references through arrays and this library's objects, which needs no garbage collector's consent. */
    private static Set<Object> reachable(Object root) throws ReflectiveOperationException {
        Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Object> pending = new ArrayDeque<>(List.of(root));
        for (Object object = pending.poll(); object != null; object = pending.poll()) {
            if (!seen.add(object)) {
                continue;
            }
            if (object instanceof Object[] array) {
                Arrays.stream(array).filter(Objects::nonNull).forEach(pending::add);
            }
            for (Class<?> type = object.getClass();
                    type.getName().startsWith("io.relaxedpools.");
                    type = type.getSuperclass()) {
                for (Field field : type.getDeclaredFields()) {
                    field.setAccessible(true);
                    if (!Modifier.isStatic(field.getModifiers())
                            && !field.getType().isPrimitive()
                            && field.get(object) != null) {
                        pending.add(field.get(object));
                    }
                }
            }
        }
        return seen;
    }
}
