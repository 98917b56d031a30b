package io.relaxedpools.bench.load.harness;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;

/** Runs a load beside one competing thread for each CPU. Between rounds there are none, so the compiler catches up. */
public final class BusyCpus implements Load {
    private final Load load;
    private volatile boolean competing;

    public BusyCpus(Load load) {
        this.load = load;
    }

    @Override
    public Map<Metric, Double> round(long nanos) throws InterruptedException {
        int cpus = Runtime.getRuntime().availableProcessors();
        CountDownLatch started = new CountDownLatch(cpus);
        List<Thread> competitors = new ArrayList<>();
        competing = true;
        try {
            for (int i = 0; i < cpus; i++) {
                Thread competitor = new Thread(() -> compete(started), "competitor-" + i);
                competitor.start();
                competitors.add(competitor);
            }
            started.await();
            return load.round(nanos);
        } finally {
            competing = false;
            for (Thread competitor : competitors) {
                competitor.join();
            }
        }
    }

    private void compete(CountDownLatch started) {
        started.countDown();
        while (competing) {
            // No spin hint, which a hypervisor may take as an offer of the CPU.
        }
    }

    @Override
    public void close() throws InterruptedException {
        load.close();
    }
}
