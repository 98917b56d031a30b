package io.relaxedpools.internal.executor;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Tells how long the running tasks have run, from when their workers' counts last changed. Workers read no clock. */
final class TaskAges {
    /** The first workers stand for the rest. */
    private static final int FOLLOWED = 64;

    private Map<Worker, Sighting> sightings = Map.of();

    private record Sighting(long completed, long since) {}

    /** Call on each tick. */
    long median(List<Worker> workers, long now) {
        Map<Worker, Sighting> next = new HashMap<>();
        long[] ages = new long[Math.min(FOLLOWED, workers.size())];
        for (int i = 0; i < ages.length; i++) {
            Worker worker = workers.get(i);
            long completed = worker.completed();
            Sighting last = sightings.get(worker);
            Sighting sighting = last != null && last.completed == completed ? last : new Sighting(completed, now);
            next.put(worker, sighting);
            ages[i] = now - sighting.since;
        }
        sightings = next;
        Arrays.sort(ages);
        return ages.length == 0 ? 0 : ages[ages.length / 2];
    }

    void forget() {
        sightings = Map.of();
    }
}
