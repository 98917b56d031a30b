package io.relaxedpools.internal.salsa;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Footprint;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Taker;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Schedules too long for the model checker to come upon, played on one thread. A thief calls the barrier when it has
 * replaced the claim but does not know its index, so whatever the barrier does happens to a half-stolen chunk.
 */
class SalsaSchedulesTest {
    private final Interlude barrier = new Interlude();

    @Test
    void aChunkIsStolenFromAThiefThatIsHalfDone() {
        SalsaStore<Integer> store = Salsas.of(8, 1, barrier);
        Taker<Integer> owner = store.attach(0);
        Taker<Integer> second = store.attach(0);
        IntStream.range(0, 8).forEach(store::add);
        List<Integer> taken = new ArrayList<>(List.of(owner.poll()));
        barrier.once = () -> taken.addAll(List.of(second.poll(), second.poll(), owner.poll()));
        taken.add(store.attach(0).poll());
        assertThat(taken).containsExactly(0, 1, 2, 3, 4);
        assertThat(store.size()).isEqualTo(3);
    }

    @Test
    void oneConsumerKeepsTheOrderWhenARemovalTakesTheItemThatItCameFor() {
        SalsaStore<Integer> store = Salsas.of(3, 4, barrier);
        Taker<Integer> consumer = store.attach(0);
        Taker<Integer> retired = store.attach(0);
        store.add(2, -1);
        assertThat(retired.poll()).isEqualTo(-1);
        retired.detach();
        store.add(1, 0);
        assertThat(consumer.poll()).isZero();
        // From lane 0, the consumer passes its own lane while that is empty, and then comes to the item in lane 2.
        store.add(0, -3);
        assertThat(consumer.poll()).isEqualTo(-3);
        store.add(2, -2);
        // 1 and 2 go to the chunk that the consumer has started, and 3 to a new one, which a thief would prefer.
        barrier.once = () -> {
            assertThat(store.removeFirst(item -> item == -2)).isTrue();
            IntStream.rangeClosed(1, 3).forEach(item -> store.add(1, item));
        };
        assertThat(List.of(consumer.poll(), consumer.poll(), consumer.poll())).containsExactly(1, 2, 3);
    }

    @ParameterizedTest
    @ValueSource(ints = {Integer.MIN_VALUE, -100, -1, 0, 1, 2, 3, 7, 8, 9, Integer.MAX_VALUE})
    void noValueOfTheHintLeavesAGapOrMovesTheEnd(int offset) throws Exception {
        for (long position : List.of(0L, Integer.MAX_VALUE - 1L, 1L << 32)) {
            Lane lane = new Lane(
                    0, 8, position, new ManagementPolicy((from, to) -> 10, () -> -1), new Synchronization(barrier));
            lane.add("a");
            lane.add("b");
            Field hint = Lane.class.getDeclaredField("hint");
            hint.setAccessible(true);
            Arrays.fill((int[]) hint.get(lane), (int) position + offset);
            assertThat(lane.end()).isEqualTo(position + 2);
            lane.add("c");
            assertThat(lane.oldest().slots).containsExactly("a", "b", "c", null, null, null, null, null);
        }
    }

    @Test
    void aRemovedItemIsNotMistakenForTheEndOfTheStream() throws Exception {
        Lanes lanes = new Lanes(
                8,
                new SalsaTuning(1, barrier, 0),
                new ManagementPolicy((from, to) -> 10, () -> -1),
                new Synchronization(barrier));
        Lane lane = lanes.get(0);
        List.of("a", "b", "c").forEach(lane::add);
        Chunk chunk = lane.oldest();
        assertThat(lane.remove(chunk, 1, "b")).isTrue();
        Claim claim = Claim.acquire(chunk, chunk.claim, null);
        Quantum quantum = Quantum.of(new SalsaTuning(1, ProcessBarrier.NONE, 0, 0, () -> 0));
        Field stride = Quantum.class.getDeclaredField("stride");
        stride.setAccessible(true);
        stride.set(quantum, 4);
        assertThat(claim.takeFirst(chunk)).isEqualTo("a");
        quantum.begin(lane.id, claim);
        assertThat(quantum.poll()).isNull();
        assertThat(quantum.extend()).isNull();
        assertThat(quantum.end()).isFalse();
    }

    @Test
    void aChunkIsStolenFromAClaimWhoseIndexNobodyHasWorkedOut() {
        Chunk chunk = chunkOf("a", "b", "c");
        Claim owner = Claim.acquire(chunk, chunk.claim, null);
        assertThat(owner.takeFirst(chunk)).isEqualTo("a");
        Claim stalled = Claim.forRemoval(chunk, owner, 2);
        assertThat(chunk.supersede(owner, stalled)).isTrue();
        assertThat(Claim.acquire(chunk, stalled, null).takeFirst(chunk)).isEqualTo("b");
    }

    @Test
    void aVictimThatStillSeesItsChunkBeginsNoTake() throws Exception {
        Chunk chunk = chunkOf("a", "b", "c");
        Claim owner = Claim.acquire(chunk, chunk.claim, null);
        assertThat(owner.takeFirst(chunk)).isEqualTo("a");
        Claim thief = Claim.acquire(chunk, owner, null);
        // The thief's clearing of this field is a plain write, which may come late.
        Field reference = Claim.class.getDeclaredField("chunk");
        reference.setAccessible(true);
        reference.set(owner, chunk);
        assertThat(owner.take()).isNull();
        assertThat(thief.takeFirst(chunk)).isEqualTo("b");
    }

    @Test
    void aThiefWithAnOldViewFailsThoughTheChunkIsBackWithTheSameConsumer() {
        Chunk chunk = chunkOf("a", "b", "c");
        ConsumerPool pool = new ConsumerPool(0);
        Claim old = Claim.acquire(chunk, chunk.claim, pool);
        Claim between = Claim.acquire(chunk, old, null);
        Claim again = Claim.acquire(chunk, between, pool);
        assertThat(Claim.acquire(chunk, old, null)).isNull();
        assertThat(again.takeFirst(chunk)).isEqualTo("a");
    }

    @Test
    void removalsBehindAnItemThatStaysLeaveNothing() throws Exception {
        SalsaStore<String> store = Salsas.of(2, 1, ProcessBarrier.NONE);
        store.attach(0);
        store.add("stays");
        store.add("stays");
        long before = Footprint.of(store);
        for (int i = 0; i < 2_000; i++) {
            store.add("goes");
            assertThat(store.removeFirst("goes"::equals)).isTrue();
        }
        assertThat(Footprint.of(store)).isLessThan(before + 1_024);
        assertThat(store.size()).isEqualTo(2);
    }

    @Test
    void aBacklogThatACursorRemovesGivesItsMemoryBack() throws Exception {
        SalsaStore<String> store = Salsas.of(2, 1, ProcessBarrier.NONE);
        store.attach(0);
        long before = Footprint.of(store);
        IntStream.range(0, 2_000).forEach(i -> store.add("goes"));
        Cursor<String> cursor = store.cursor();
        while (cursor.next() != null) {
            assertThat(cursor.remove()).isTrue();
        }
        assertThat(Footprint.of(store)).isLessThan(before + 1_024);
    }

    private static Chunk chunkOf(Object... items) {
        Chunk chunk = new Chunk(0, items.length, null, new Synchronization(ProcessBarrier.NONE));
        System.arraycopy(items, 0, chunk.slots, 0, items.length);
        return chunk;
    }

    private static final class Interlude implements ProcessBarrier {
        Runnable once = () -> {};

        @Override
        public void fenceAllThreads() {
            Runnable action = once;
            once = () -> {};
            action.run();
        }

        @Override
        public int breakEven() {
            return 0;
        }
    }
}
