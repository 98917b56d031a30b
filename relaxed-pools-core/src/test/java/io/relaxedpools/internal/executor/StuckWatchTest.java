package io.relaxedpools.internal.executor;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.cpu.Affinity;
import io.relaxedpools.cpu.internal.Placement;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.internal.StoreOpener;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class StuckWatchTest {

    /** To the watch, a pause of the JVM is a tick that comes late. */
    @Test
    void aTickThatComesLateCountsAsOne() throws InterruptedException {
        PoolSpec spec = PoolSpec.of(Algorithm.MS_QUEUE);
        long limit = TimeUnit.MILLISECONDS.toNanos(8);
        ExecutorSettings settings = new ExecutorSettings(
                "", Thread::new, true, Thread::new, 0, true, Overload.REJECT, 0, 0, Placement.of(Affinity.NONE));
        WorkerPool pool =
                new WorkerPool(StoreOpener.get().open(spec, settings.placement()), 1, new Size(1, 1), settings);
        WorkerStates states = new WorkerStates(() -> false, () -> {});
        WorkerRegistry registry = new WorkerRegistry();
        Worker worker = registry.add(new LoopingWorker(0, pool, states, pool.backlog(), settings.placement()));
        worker.setThread(Thread.currentThread());
        states.begin(worker.status());
        StuckWatch watch = new StuckWatch(new WatchTimer(Thread::new, new StartedThreads()), registry, states, limit);

        for (int tick = 0; tick < 4; tick++) {
            watch.inspect();
            TimeUnit.NANOSECONDS.sleep(2 * limit);
        }
        assertThat(watch.reported()).isZero();
        watch.inspect();
        assertThat(watch.reported()).isEqualTo(1);
    }
}
