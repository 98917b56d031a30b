package io.relaxedpools.internal.salsa;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Algorithm;
import io.relaxedpools.Concurrently;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.PoolStats.FenceMode;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.cpu.internal.Placement;
import io.relaxedpools.internal.salsa.Salsas.CountingBarrier;
import io.relaxedpools.internal.store.Taker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SalsaStoreTest {

    private static void fill(SalsaStore<Integer> store, int lane, int from, int to) {
        IntStream.range(from, to).forEach(item -> store.add(lane, item));
    }

    @Test
    void oneStealMovesAWholeChunkAndAStolenChunkCanBeStolenAgain() {
        SalsaStore<Integer> store = Salsas.of(100, 1, ProcessBarrier.NONE);
        Taker<Integer> owner = store.attach(0);
        fill(store, 0, 0, 100);
        assertThat(owner.poll()).isZero();
        assertThat(store.steals()).isZero();

        List<Integer> taken = new ArrayList<>();
        for (Taker<Integer> thief : List.of(store.attach(0), store.attach(0), owner)) {
            IntStream.range(0, 33).forEach(i -> taken.add(thief.poll()));
        }
        assertThat(taken).isEqualTo(IntStream.range(1, 100).boxed().toList());
        assertThat(store.steals()).isEqualTo(3);
        assertThat(store.isEmpty()).isTrue();
    }

    @Test
    void aProducerWhoseNodeIsKnownFillsChunksForThatNodeAndSeldomAsksAgain() {
        Placement ring = Placement.simulated(ring(8));
        AtomicInteger asked = new AtomicInteger();
        ManagementPolicy policy = new ManagementPolicy(ring::distance, () -> asked.incrementAndGet() == 1 ? 5 : 3);
        IntStream.of(0, 2, 5).forEach(node -> policy.register(new ConsumerPool(node)));
        Lane lane = new Lane(0, 1024, 0, policy, new Synchronization(ProcessBarrier.NONE));
        IntStream.range(0, 20 * 1024).forEach(lane::add);

        List<Integer> nodes = new ArrayList<>();
        for (Chunk chunk = lane.oldest(); chunk != null; chunk = lane.after(chunk)) {
            nodes.add(chunk.claim.pool.node);
        }
        assertThat(nodes.subList(0, 16)).containsOnly(5);
        assertThat(nodes.subList(16, 20)).as("the nearest to node 3").containsOnly(2);
        assertThat(asked).hasValue(2);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 8})
    void aThiefStealsFromTheNearestNodeFirst(int nodes) {
        Placement ring = Placement.simulated(ring(nodes));
        SalsaStore<Integer> store = Salsas.of(1_000, new SalsaTuning(nodes, ProcessBarrier.NONE, 0), ring);
        List<Taker<Integer>> owners =
                IntStream.range(0, nodes).mapToObj(store::attach).toList();
        IntStream.range(0, nodes).forEach(lane -> fill(store, lane, 1_000 * lane, 1_000 * (lane + 1)));
        for (int node = 0; node < nodes; node++) {
            Consumer<Integer> thief = (Consumer<Integer>) store.attach(node);
            // Each lane's chunk went to the pool of the same number, on the node of that number.
            assertThat((Integer) thief.steal() / 1_000).isEqualTo(node);
        }
        assertThat(owners).hasSize((int) store.steals());
    }

    private static int[][] ring(int nodes) {
        int[][] distances = new int[nodes][nodes];
        for (int from = 0; from < nodes; from++) {
            int here = from;
            Arrays.setAll(distances[from], to -> 10 + 10 * Math.min(Math.abs(here - to), nodes - Math.abs(here - to)));
        }
        return distances;
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1_000})
    void aThiefPaysForABarrierOnlyAgainstAnOwnerThatIsFenceFree(int breakEven) {
        CountingBarrier barrier = new CountingBarrier(breakEven);
        SalsaStore<Integer> store = Salsas.of(8, 1, barrier);
        Taker<Integer> owner = store.attach(0);
        fill(store, 0, 0, 3);
        assertThat(owner.poll()).isZero();
        assertThat(store.poll()).isEqualTo(1);
        assertThat(barrier.calls).isEqualTo(breakEven == 0 ? 1 : 0);
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
    void statsReportTheFenceModeInUse() {
        PoolSpec salsa = PoolSpec.of(Algorithm.SALSA);
        assertThat(RelaxedPool.create(salsa.withMembarrier()).stats().fenceMode())
                .isEqualTo(FenceMode.MEMBARRIER);
        assertThat(RelaxedPool.create(salsa).stats().fenceMode()).isEqualTo(FenceMode.FULL);
    }

    @Test
    void aBarrierThatTheKernelWithdrawsIsNotReliedOnAgain() {
        Membarrier barrier = new Membarrier(command -> false);
        assertThat(barrier.breakEven()).isLessThan(ProcessBarrier.NEVER);
        barrier.fenceAllThreads();
        assertThat(barrier.breakEven()).isEqualTo(ProcessBarrier.NEVER);
    }

    @Test
    void positionsPass2To31() {
        SalsaTuning tuning = new SalsaTuning(1, ProcessBarrier.NONE, Integer.MAX_VALUE - 10);
        SalsaStore<Integer> store = Salsas.of(7, tuning, Placement.simulated(new int[][] {{10}}));
        fill(store, 0, 0, 30);
        assertThat(store.size()).isEqualTo(30);
        assertThat(store.removeFirst(item -> item == 29)).isTrue();
        IntStream.range(0, 29).forEach(item -> assertThat(store.poll()).isEqualTo(item));
        assertThat(store.isEmpty()).isTrue();
    }

    @Test
    void manyProducersAndOneConsumerKeepEachProducersOrder() throws Exception {
        int producers = 12;
        int each = 10_000;
        RelaxedPool<int[]> pool =
                RelaxedPool.create(PoolSpec.of(Algorithm.SALSA).withChunkSize(64));
        int[] next = new int[producers];
        Concurrently.run(producers + 1, thread -> {
            for (int i = 0; i < (thread < producers ? each : producers * each); i++) {
                if (thread < producers) {
                    pool.add(new int[] {thread, i});
                } else {
                    int[] item = pool.take();
                    assertThat(item[1]).isEqualTo(next[item[0]]++);
                }
            }
        });
        assertThat(next).containsOnly(each);
    }

    @Test
    void oneProducerFeedsManyConsumersInOrderWithinEachChunk() throws Exception {
        int items = 120_000;
        RelaxedPool<Integer> pool =
                RelaxedPool.create(PoolSpec.of(Algorithm.SALSA).withChunkSize(100));
        AtomicInteger tickets = new AtomicInteger(items);
        Concurrently.run(5, thread -> {
            int[] last = new int[items / 100];
            Arrays.fill(last, -1);
            for (int i = 0; thread == 0 && i < items; i++) {
                pool.add(i);
            }
            while (thread > 0 && tickets.getAndDecrement() > 0) {
                int item = pool.take();
                assertThat(item).isGreaterThan(last[item / 100]);
                last[item / 100] = item;
            }
        });
        assertThat(pool).isEmpty();
    }
}
