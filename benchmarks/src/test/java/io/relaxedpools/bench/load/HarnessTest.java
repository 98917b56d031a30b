package io.relaxedpools.bench.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.bench.load.contenders.BoundedExecutors;
import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.contenders.Specs;
import io.relaxedpools.bench.load.executor.ExecutorLoad;
import io.relaxedpools.bench.load.executor.JoinLoad;
import io.relaxedpools.bench.load.executor.LatencyLoad;
import io.relaxedpools.bench.load.executor.OverloadLoad;
import io.relaxedpools.bench.load.harness.BusyCpus;
import io.relaxedpools.bench.load.harness.Completions;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Team;
import io.relaxedpools.bench.load.queue.PutTakeLoad;
import io.relaxedpools.bench.load.queue.QueueLoad;
import io.relaxedpools.bench.load.queue.Reordering;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.internal.salsa.Heuristic;
import io.relaxedpools.internal.salsa.ProcessBarrier;
import io.relaxedpools.internal.salsa.SalsaTuning;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class HarnessTest {
    private static final long ROUND_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    @Test
    void lostOrRepeatedTaskFailsTheRound() {
        Completions completions = new Completions(4, 1, false);
        completions.count();
        completions.count();
        completions.await(2, 0);
        assertThatThrownBy(() -> completions.await(3, 0)).hasMessage("3 tasks were submitted but 2 completed");
        assertThatThrownBy(() -> completions.await(1, 0)).hasMessage("1 tasks were submitted but 2 completed");
    }

    @Test
    void lostItemFailsTheRound() {
        AtomicBoolean lost = new AtomicBoolean();
        @SuppressWarnings("serial")
        Queue<Object> leaky = new ConcurrentLinkedQueue<>() {
            @Override
            public boolean offer(Object item) {
                return lost.compareAndSet(false, true) || super.offer(item);
            }
        };
        QueueLoad load = new QueueLoad(leaky, new Shape(2, 2), 64, true, 0);
        assertThatThrownBy(() -> load.round(ROUND_NANOS)).hasMessageContaining("items went in but");
        load.close();
    }

    @Test
    void itemLostByPutFailsTheRound() {
        AtomicBoolean lost = new AtomicBoolean();
        @SuppressWarnings("serial")
        BlockingQueue<Object> leaky = new LinkedBlockingQueue<>(16) {
            @Override
            public void put(Object item) throws InterruptedException {
                if (lost.getAndSet(true)) {
                    super.put(item);
                }
            }
        };
        PutTakeLoad load = new PutTakeLoad(leaky, new Shape(2, 2));
        assertThatThrownBy(() -> load.round(ROUND_NANOS)).hasMessageContaining("items went in but");
        load.close();
    }

    @Test
    void wrongResultFailsTheRound() throws InterruptedException {
        Load load = new JoinLoad(new Team(1), 2, 1, CompletableFuture::completedFuture, () -> {});
        assertThatThrownBy(() -> load.round(ROUND_NANOS)).hasRootCauseMessage("expected 1 but got 0");
        load.close();
    }

    @Test
    void windowLeavesOutWhatWasDoneBeforeIt() throws InterruptedException {
        Load.Continuous stalled = new Load.Continuous() {
            @Override
            public long progress() {
                return 1_000_000;
            }

            @Override
            public Map<Metric, Double> round(long nanos) {
                return Map.of(Metric.RATE, 1.0);
            }

            @Override
            public void close() {}
        };
        assertThat(Cold.window(stalled, ROUND_NANOS, 2 * ROUND_NANOS)).containsEntry(Metric.RATE, 0.0);
    }

    @Test
    void rejectedTasksAreTimedButAddNothingToTheRate() throws InterruptedException {
        ExecutorService refusing = BoundedExecutors.open(Contenders.THREAD_POOL, 1, 0, Overload.REJECT);
        refusing.shutdown();
        Load load = new BusyCpus(new OverloadLoad(refusing, new Shape(2, 1), 0));
        Map<Metric, Double> readings = load.round(ROUND_NANOS);
        load.close();
        assertThat(readings).containsEntry(Metric.SLOW_RATE, 0.0).containsEntry(Metric.REJECTED, 100.0);
        assertThat(readings.get(Metric.EXECUTE_P99)).isPositive();
    }

    @Test
    void strictQueueShowsNoReorderingUnderConcurrency() throws InterruptedException {
        Team team = new Team(4);
        Map<Metric, Double> readings = new Reordering(new ConcurrentLinkedQueue<>(), new Shape(2, 2)).observe(team);
        team.close();
        assertThat(readings).containsEntry(Metric.MOST_OVERTAKES, 0.0);
    }

    @Test
    void spawnedTreeHoldsExactlyOneBatch() throws InterruptedException {
        Load load = ExecutorLoad.spawning(Contenders.FORK_JOIN, new Shape(1, 2));
        assertThat(load.round(ROUND_NANOS).get(Metric.RATE)).isPositive();
        load.close();
    }

    @Test
    void stalledSubmitterCountsAgainstTheTasksThatFellDueMeanwhile() throws InterruptedException {
        AtomicBoolean stalled = new AtomicBoolean();
        ExecutorService stallsOnce = new ThreadPoolExecutor(1, 1, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>()) {
            @Override
            public void execute(Runnable task) {
                long end = System.nanoTime() + (stalled.getAndSet(true) ? 0 : 5 * ROUND_NANOS);
                while (System.nanoTime() - end < 0) {
                    LockSupport.parkNanos(ROUND_NANOS);
                }
                super.execute(task);
            }
        };
        Load load = new LatencyLoad(stallsOnce, 1, false, 1000);
        assertThat(load.round(ROUND_NANOS).get(Metric.P50)).isGreaterThan(4 * ROUND_NANOS / 1e3);
        load.close();
    }

    @Test
    void contenderNameCarriesItsSettings() {
        PoolSpec spec = Specs.parse("ms-queue:k=auto:height=3:chunk=5:partitions=2:capacity=9:policy=time-slice");
        assertThat(List.of(spec.treeHeight(), spec.chunkSize(), spec.partitions(), spec.capacity()))
                .containsExactly(3, 5, 2, 9);
        assertThat(spec.isAdaptiveK()).isTrue();
        assertThat(spec.contentionPolicy().kind()).hasToString("TIME_SLICE");
        assertThatThrownBy(() -> Specs.parse("salsa:chunks=5")).hasMessageContaining("'chunks=5'; allowed:");
    }

    @Test
    void aHeuristicIsSwitchedOffByItsName() {
        SalsaTuning all = new SalsaTuning(8, ProcessBarrier.NONE, 0);
        assertThat(Specs.tuning("salsa:without=age-order:lanes=2").apply(all))
                .isEqualTo(all.without(Heuristic.AGE_ORDER).withLanes(2))
                .isNotEqualTo(all.withLanes(2));
        assertThatThrownBy(() -> Specs.parse("salsa:without=age")).hasMessageContainingAll("'age'", "age-order");
    }

    @Test
    void fenceIsFullUnlessTheNameSaysMembarrier() {
        PoolSpec salsa = Specs.parse("salsa");
        assertThat(Specs.parse("salsa:fence=full")).isEqualTo(salsa);
        assertThat(Specs.parse("salsa:fence=membarrier"))
                .isEqualTo(salsa.withMembarrier())
                .isNotEqualTo(salsa);
    }
}
