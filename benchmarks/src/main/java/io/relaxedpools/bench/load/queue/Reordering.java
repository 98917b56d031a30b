package io.relaxedpools.bench.load.queue;

import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Team;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Observes how far a queue departs from FIFO order, in a pass of its own since the stamps slow it down.
 *
 * <p>An item overtakes another if its offer began after the other's had returned, and its poll returned before the
 * other's began. Calls that overlap prove nothing, so a strict queue scores 0 however its threads are descheduled.
 */
public final class Reordering {
    private static final int ITEMS = 1 << 16;

    /** When an item's two calls began and returned, on a clock that gives each stamp once, from 1 up. */
    public static final class Trip {
        public int offerBegan;
        public int offerReturned;
        public int pollBegan;
        public int pollReturned;
    }

    private final Queue<Object> queue;
    private final int producers;

    public Reordering(Queue<Object> queue, Shape shape) {
        this.queue = queue;
        this.producers = shape.givers();
    }

    public Map<Metric, Double> observe(Team team) throws InterruptedException {
        Trip[] trips = new Trip[ITEMS];
        Arrays.setAll(trips, i -> new Trip());
        AtomicInteger clock = new AtomicInteger();
        AtomicInteger left = new AtomicInteger(ITEMS);
        team.run(0, member -> {
            if (member < producers) {
                for (int i = member; i < ITEMS; i += producers) {
                    trips[i].offerBegan = clock.incrementAndGet();
                    queue.add(trips[i]);
                    trips[i].offerReturned = clock.incrementAndGet();
                }
            } else {
                while (left.get() > 0) {
                    poll(clock, left);
                }
            }
        });
        IntSummaryStatistics overtakes = Arrays.stream(overtakes(trips)).summaryStatistics();
        return Map.of(
                Metric.MEAN_OVERTAKES, overtakes.getAverage(), Metric.MOST_OVERTAKES, (double) overtakes.getMax());
    }

    @SuppressWarnings("ThreadPriorityCheck") // as in QueueLoad
    private void poll(AtomicInteger clock, AtomicInteger left) {
        int began = clock.incrementAndGet();
        if (queue.poll() instanceof Trip trip) {
            trip.pollReturned = clock.incrementAndGet();
            trip.pollBegan = began;
            left.decrementAndGet();
        } else {
            Thread.yield();
        }
    }

    /** Returns how many items overtook each one, by a sweep over the polls with a Fenwick tree over the offers. */
    public static int[] overtakes(Trip[] trips) {
        int[] offers =
                Arrays.stream(trips).mapToInt(trip -> trip.offerBegan).sorted().toArray();
        Trip[] byBegin = trips.clone();
        Arrays.sort(byBegin, Comparator.comparingInt(trip -> trip.pollBegan));
        Trip[] byReturn = trips.clone();
        Arrays.sort(byReturn, Comparator.comparingInt(trip -> trip.pollReturned));

        int[] tree = new int[trips.length + 1];
        int[] overtakes = new int[trips.length];
        int gone = 0;
        for (int i = 0; i < byBegin.length; i++) {
            for (; byReturn[gone].pollReturned < byBegin[i].pollBegan; gone++) {
                int rank = Arrays.binarySearch(offers, byReturn[gone].offerBegan) + 1;
                for (int node = rank; node < tree.length; node += node & -node) {
                    tree[node]++;
                }
            }
            int begunEarlier = -Arrays.binarySearch(offers, byBegin[i].offerReturned) - 1;
            overtakes[i] = gone;
            for (int node = begunEarlier; node > 0; node -= node & -node) {
                overtakes[i] -= tree[node];
            }
        }
        return overtakes;
    }
}
