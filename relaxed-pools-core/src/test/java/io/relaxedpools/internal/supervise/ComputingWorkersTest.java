package io.relaxedpools.internal.supervise;

import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.executor.ExecutorFixture;
import io.relaxedpools.executor.RelaxedExecutor;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class ComputingWorkersTest extends ExecutorFixture {
    @Test
    void aWorkerThatSpinsCountsButNeitherOneThatIsParkedNorOneThatWaitsOnASocket() throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(3));
        AtomicBoolean stop = new AtomicBoolean();
        CountDownLatch release = occupy(executor, 1);
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            var unused = executor.submit(socket::accept);
            executor.execute(() -> {
                while (!stop.get()) {
                    Thread.onSpinWait();
                }
            });
            until(() -> executor.stats().size() == 0 && executor.stats().activeWorkers() == 3);
            Sightings sightings = new Sightings();
            sightings.advance(poolOf(executor).registry().workers(), 1_000);
            ComputingWorkers computing = new ComputingWorkers(false);
            until(() -> computing.count(sightings.running(), false, 3, Double.POSITIVE_INFINITY) == 1);
            assertThat(computing.count(sightings.running(), false, 3, 100)).isZero();
            assertThat(threads)
                    .filteredOn(thread -> thread.getState() == Thread.State.RUNNABLE)
                    .hasSize(2);
        } finally {
            stop.set(true);
            release.countDown();
        }
    }
}
