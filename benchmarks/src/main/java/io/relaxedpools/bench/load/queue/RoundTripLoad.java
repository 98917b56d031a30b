package io.relaxedpools.bench.load.queue;

import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Counters;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Team;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.atomic.AtomicLong;

/** A client and a server that pass one request at a time through two unbounded queues, so that every take waits. */
public final class RoundTripLoad implements Load {
    private static final Object REQUEST = new Object();
    private static final Object STOP = new Object();

    private final Team team = new Team(2);
    private final BlockingQueue<Object> requests;
    private final BlockingQueue<Object> replies;

    public RoundTripLoad(String name) {
        requests = Contenders.blockingQueue(name, Integer.MAX_VALUE);
        replies = Contenders.blockingQueue(name, Integer.MAX_VALUE);
    }

    @Override
    public Map<Metric, Double> round(long nanos) throws InterruptedException {
        AtomicLong trips = new AtomicLong();
        long start = System.nanoTime();
        team.run(nanos, member -> {
            if (member == 0) {
                trips.set(ask());
            } else {
                answer();
            }
        });
        return new Counters().finish(trips.get(), System.nanoTime() - start);
    }

    private long ask() throws InterruptedException {
        long trips = 0;
        do {
            requests.put(REQUEST);
            replies.take();
            trips++;
        } while (team.running());
        requests.put(STOP);
        return trips;
    }

    private void answer() throws InterruptedException {
        for (Object request = requests.take(); request != STOP; request = requests.take()) {
            replies.put(request);
        }
    }

    @Override
    public void close() {
        team.close();
    }
}
