package io.relaxedpools.bench.load.atomics;

import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Counters;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Statistics;
import io.relaxedpools.bench.load.harness.Team;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.locks.Lock;

/** Virtual threads that share a lock, and leave their carrier while they hold it. */
public final class VirtualLockLoad implements Load {
    private final Lock lock;
    private final int threads;
    private final ExecutorService virtualThreads;
    private final Team team;

    public VirtualLockLoad(String name, int threads) {
        this.threads = threads;
        lock = Contenders.lock(name);
        virtualThreads = Contenders.executor(Contenders.VIRTUAL, threads);
        team = new Team(threads, (member, body) -> virtualThreads.execute(body));
    }

    @Override
    public Map<Metric, Double> round(long nanos) throws InterruptedException {
        long[] holds = new long[threads];
        long start = System.nanoTime();
        team.run(nanos, member -> holds[member] = lockRepeatedly());
        Map<Metric, Double> readings =
                new Counters().finish(Arrays.stream(holds).sum(), System.nanoTime() - start);
        readings.put(Metric.FAIRNESS, Statistics.jainIndex(holds));
        return readings;
    }

    @SuppressWarnings("ThreadPriorityCheck") // the yield is what unmounts the holder
    private long lockRepeatedly() {
        long holds = 0;
        do {
            lock.lock();
            try {
                Thread.yield();
            } finally {
                lock.unlock();
            }
            holds++;
        } while (team.running());
        return holds;
    }

    @Override
    public void close() throws InterruptedException {
        team.close();
        Contenders.close(virtualThreads);
    }
}
