package io.relaxedpools.internal.supervise;

import io.relaxedpools.internal.worker.Worker;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Tells how long the running tasks have run, from when their workers' counts last changed. Workers read no clock. */
final class TaskAges {
    /** Replaced as a whole on each tick. */
    private volatile Map<Worker, Sighting> sightings = Map.of();

    private record Sighting(long completed, long nanos) {}

    /** Call on each tick, with the time since the last. Returns the age of each worker's task. */
    long[] advance(List<Worker> workers, long nanos) {
        Map<Worker, Sighting> next = new HashMap<>();
        long[] ages = new long[workers.size()];
        for (int i = 0; i < ages.length; i++) {
            Worker worker = workers.get(i);
            long completed = worker.completed();
            Sighting last = sightings.get(worker);
            ages[i] = last != null && last.completed == completed ? last.nanos + nanos : 0;
            next.put(worker, new Sighting(completed, ages[i]));
        }
        sightings = next;
        return ages;
    }

    /** Counts the tasks that were this old at the last tick, and still run. Any thread may call it. */
    int countFrom(long nanos) {
        return (int) sightings.entrySet().stream()
                .filter(entry -> entry.getValue().nanos >= nanos
                        && entry.getValue().completed == entry.getKey().completed())
                .count();
    }
}
