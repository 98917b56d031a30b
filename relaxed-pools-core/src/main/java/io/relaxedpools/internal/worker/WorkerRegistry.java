package io.relaxedpools.internal.worker;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The workers that exist, their numbers, and the work done by those that have gone. */
public final class WorkerRegistry {
    @GuardedBy("this")
    private final List<@Nullable Worker> byNumber = new ArrayList<>();
    /** Workers that were started a moment ago. Those that have begun since are dropped when it is counted. */
    @GuardedBy("this")
    private final List<Worker> recent = new ArrayList<>();

    @GuardedBy("this")
    private final BitSet numbers = new BitSet();

    @GuardedBy("this")
    private long completedByFormer;

    @GuardedBy("this")
    private int lowestFree;

    private volatile int count;

    public int count() {
        return count;
    }

    /** Returns the lowest number that is free, which decides where a worker is pinned. */
    synchronized int freeNumber() {
        return lowestFree;
    }

    /** @param expect whether it is a reason not to start another, until it has begun */
    synchronized Worker add(Worker worker, boolean expect) {
        try {
            if (worker.number() == byNumber.size()) {
                byNumber.add(null);
            }
            numbers.set(worker.number());
            if (expect) {
                expected(); // keeps the list short
                recent.add(worker);
            }
        } catch (RuntimeException | Error e) {
            numbers.clear(worker.number());
            throw e;
        }
        byNumber.set(worker.number(), worker);
        lowestFree = numbers.nextClearBit(lowestFree);
        count++;
        return worker;
    }

    /** Returns how many there were before. Does nothing if the worker has gone already. Allocates nothing. */
    synchronized int remove(Worker worker) {
        int before = count;
        if (worker.number() < byNumber.size() && worker.equals(byNumber.get(worker.number()))) {
            byNumber.set(worker.number(), null);
            count--;
            lowestFree = Math.min(lowestFree, worker.number());
            numbers.clear(worker.number());
            recent.remove(worker);
            completedByFormer += worker.completed();
        }
        return before;
    }

    /** Returns how many workers are about to take their first task. */
    public synchronized int expected() {
        recent.removeIf(worker -> !worker.isStarting());
        return recent.size();
    }

    /** Stops relying on the workers that are still starting. */
    public synchronized void expectNone() {
        recent.clear();
    }

    public synchronized List<Worker> workers() {
        List<Worker> all = new ArrayList<>(count);
        for (int number = numbers.nextSetBit(0); number >= 0; number = numbers.nextSetBit(number + 1)) {
            all.add(Objects.requireNonNull(byNumber.get(number)));
        }
        return all;
    }

    /** Returns how many have a task in hand. Allocates nothing. */
    synchronized int busy() {
        int busy = 0;
        for (int number = numbers.nextSetBit(0); number >= 0; number = numbers.nextSetBit(number + 1)) {
            busy += Objects.requireNonNull(byNumber.get(number)).isBusy() ? 1 : 0;
        }
        return busy;
    }

    public synchronized long completed() {
        long sum = completedByFormer;
        for (Worker worker : workers()) {
            sum += worker.completed();
        }
        return sum;
    }
}
