package io.relaxedpools.internal.flow;

import io.relaxedpools.internal.task.Job;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.PriorityQueue;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Workers around a real {@link Scheduler}, on a clock that jumps from event to event. It starts just short of wrapping. */
final class SimulatedExecutor {
    private static final long ORIGIN = Long.MAX_VALUE - 1_000_000_000;

    private final PriorityQueue<Event> events =
            new PriorityQueue<>(Comparator.comparingLong(Event::at).thenComparingLong(Event::number));
    private final Deque<Charge> idle = new ArrayDeque<>();
    private final Scheduler scheduler;
    private long now;
    private long numbers;

    private record Event(long at, long number, Runnable action) {}

    /** @param started takes how long it has waited */
    private record Call(long submitted, long nanos, LongConsumer started, Runnable ended) implements Runnable {
        @Override
        public void run() {}
    }

    SimulatedExecutor(int workers) {
        scheduler = new Scheduler(() -> ORIGIN + now, () -> true);
        for (int i = 0; i < workers; i++) {
            idle.add(new Charge());
        }
    }

    long now() {
        return now;
    }

    void after(long nanos, Runnable action) {
        events.add(new Event(now + nanos, numbers++, action));
    }

    void submit(Group group, @Nullable Object tenant, long nanos, LongConsumer started, Runnable ended) {
        add(scheduler, group, tenant, new Call(now, nanos, started, ended));
    }

    static void add(Scheduler scheduler, Group group, @Nullable Object tenant, Runnable task) {
        group.counts().addWaiting();
        scheduler.total().addWaiting();
        Job job = new Job(task).withShare(group.enter(tenant == null ? null : new TaskKey(tenant)));
        job.accept(dropped -> {}, false);
        scheduler.add(job);
    }

    void lookAgain() {
        scheduler.lookAgain();
    }

    void runFor(long nanos) {
        long end = now + nanos;
        wakeIdleWorkers();
        while (!events.isEmpty() && events.peek().at <= end) {
            Event event = events.remove();
            now = event.at;
            event.action.run();
            wakeIdleWorkers();
        }
        now = end;
    }

    private void wakeIdleWorkers() {
        while (!idle.isEmpty() && scheduler.hasWork()) {
            work(idle.pop());
        }
    }

    private void work(Charge worker) {
        Tenant last = worker.tenant();
        Job job = scheduler.exchange(worker, true);
        if (last != null) {
            last.group().leave(last, true);
        }
        long alarm = scheduler.takeAlarm();
        if (alarm != Scheduler.NO_ALARM) {
            after(alarm, scheduler::lookAgain);
        }
        if (job == null) {
            idle.push(worker);
            return;
        }
        Call call = (Call) job.task();
        call.started.accept(now - call.submitted);
        after(call.nanos, () -> {
            call.ended.run();
            work(worker);
        });
    }
}
