package io.relaxedpools.internal.supervise;

import io.relaxedpools.internal.sizing.Calls;
import io.relaxedpools.internal.worker.Worker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Estimates how long tasks run from the ticks at which their workers' counts change, as workers read no clock. */
final class Sightings {
    /** A worker at a tick. Its task's age is 0 unless it is running. */
    record Sighting(Worker worker, long completed, boolean running, double ageNanos) {}

    private Map<Worker, Sighting> last = Map.of();
    private List<Sighting> running = List.of();
    private Calls ended = Calls.NONE;

    /** Takes the time since the last tick, or 0 if that was long ago. */
    void advance(List<Worker> workers, long nanos) {
        Map<Worker, Sighting> before = new HashMap<>(last);
        last = new HashMap<>();
        running = new ArrayList<>();
        ended = Calls.NONE;
        for (Worker worker : workers) {
            Sighting known = before.remove(worker);
            Sighting now = follow(known != null ? known : new Sighting(worker, 0, false, 0), nanos);
            last.put(worker, now);
            if (now.running) {
                running.add(now);
            }
        }
        // Those that have retired since.
        before.values().forEach(known -> follow(known, nanos));
    }

    private Sighting follow(Sighting known, long nanos) {
        Worker worker = known.worker;
        long completed = worker.completed();
        long count = completed - known.completed;
        double slice = (double) nanos / (count + 1);
        if (count > 0) {
            ended = ended.plus(Calls.of(1, 0, known.ageNanos + slice)).plus(Calls.of(count - 1, 0, slice));
        }
        boolean runs = worker.isRunning();
        double age = !runs ? 0 : count > 0 ? slice : known.running ? known.ageNanos + nanos : nanos / 2.0;
        return new Sighting(worker, completed, runs, age);
    }

    List<Sighting> running() {
        return running;
    }

    /** Returns the tasks that ended in the last tick, with the run times that were seen. */
    Calls ended(long count, long failed) {
        return new Calls(count, failed, ended.timed(), ended.nanos(), ended.squares());
    }

    void forget() {
        last = Map.of();
        running = List.of();
    }
}
