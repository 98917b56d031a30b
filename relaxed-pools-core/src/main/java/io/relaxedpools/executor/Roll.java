package io.relaxedpools.executor;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The workers that exist, their numbers, and the work done by those that have gone. */
final class Roll {
    private final Set<Worker> workers = new LinkedHashSet<>();
    private final BitSet numbers = new BitSet();
    private long completedByFormer;
    private volatile int count;

    int count() {
        return count;
    }

    /** Returns the lowest number that no worker has; it decides where the worker is pinned. */
    synchronized int freeNumber() {
        return numbers.nextClearBit(0);
    }

    synchronized void add(Worker worker) {
        workers.add(worker);
        numbers.set(worker.number);
        count = workers.size();
    }

    /** Does nothing if the worker has gone already. */
    synchronized void remove(Worker worker) {
        if (workers.remove(worker)) {
            numbers.clear(worker.number);
            completedByFormer += worker.completed();
            count = workers.size();
        }
    }

    synchronized List<Worker> workers() {
        return new ArrayList<>(workers);
    }

    synchronized long completed() {
        long sum = completedByFormer;
        for (Worker worker : workers) {
            sum += worker.completed();
        }
        return sum;
    }
}
