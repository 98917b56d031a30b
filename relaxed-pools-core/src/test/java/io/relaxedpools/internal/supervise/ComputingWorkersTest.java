package io.relaxedpools.internal.supervise;

import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.executor.ExecutorFixture;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.internal.worker.Worker;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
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
            List<Worker> workers = poolOf(executor).registry().workers();
            until(() -> new ComputingWorkers(false).count(workers) == 1);
            assertThat(threads)
                    .filteredOn(thread -> thread.getState() == Thread.State.RUNNABLE)
                    .hasSize(2);
        } finally {
            stop.set(true);
            release.countDown();
        }
    }
}
