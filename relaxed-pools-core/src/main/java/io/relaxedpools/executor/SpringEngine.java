package io.relaxedpools.executor;

import io.relaxedpools.internal.backlog.FlowSurvey;
import io.relaxedpools.internal.backlog.Groups;
import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.task.MethodLimits;
import io.relaxedpools.internal.worker.Size;
import io.relaxedpools.internal.worker.Worker;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** An executor as the Spring module sees it. */
record SpringEngine(ExecutorParts parts) implements Engine {
    @Override
    public <T extends @Nullable Object> Task<T> newTask(Callable<T> body, Call call) {
        return parts.newFuture(body, call);
    }

    @Override
    public Runnable routed(Runnable task, Call call) {
        return ExecutorParts.routed(new Job(task), call);
    }

    @Override
    public Group group(Rules rules) {
        return parts.backlog.groups().define(rules);
    }

    @Override
    public @Nullable SizedCall sizedCall() {
        Worker worker = parts.pool.currentWorkerIfSized();
        if (worker == null) {
            return null;
        }
        var group = worker.group();
        boolean sized = group != null ? group.isAuto() : parts.pool.isAuto();
        return sized ? new OnWorker(worker, group) : null;
    }

    private record OnWorker(Worker worker, @Nullable Group group) implements SizedCall {
        @Override
        public boolean mayAwaitChild() {
            return worker.mayAwaitChild();
        }
    }

    @Override
    public @Nullable Group ungrouped() {
        Groups groups = parts.backlog.ready().groups();
        return groups == null ? null : groups.ungrouped().group();
    }

    @Override
    public Rules rulesOf(Object spec) {
        return ((GroupSpec) spec).rules();
    }

    @Override
    public Executor viewOf(Group group, Front front) {
        return parts.viewOf(group, front, true);
    }

    @Override
    public Limits limits(@Nullable Duration timeout, @Nullable Duration runTimeout, String caller, String subject) {
        return new MethodLimits(timeout, runTimeout, caller, subject);
    }

    @Override
    public void countFailure() {
        parts.pool.outcomes().countFailure(true);
    }

    @Override
    public long failed() {
        return parts.pool.outcomes().failed();
    }

    @Override
    public @Nullable RunningCall callOn(Object stats) {
        Worker worker = ((LiveStats.OfWorker) stats).worker();
        String name = worker.callName();
        return name == null ? null : new RunningCall(name, worker.nanosInCall());
    }

    @Override
    public void watchWaits() {
        parts.supervisor.watchWaits();
    }

    @Override
    public long oldestWaitNanos() {
        return parts.supervisor.oldestWaitNanos();
    }

    @Override
    public List<Depth> deepestKeys(int most) {
        return new FlowSurvey(parts.backlog).deepestKeys(most);
    }

    @Override
    public List<Depth> deepestTenants(int most) {
        return new FlowSurvey(parts.backlog).deepestTenants(most);
    }

    @Override
    public Iterable<? extends Future<?>> runningFutures() {
        return parts.pool.registry().workers().stream()
                .map(Worker::current)
                .filter(Objects::nonNull)
                .toList();
    }

    @Override
    public boolean isInOwnTask() {
        return parts.isInOwnTask();
    }

    /** Not by the number of waiting tasks, which includes those that wait for the caller's key. */
    @Override
    public boolean isIdleButForCaller() {
        int own = parts.pool.isWorkerThread(Thread.currentThread()) ? 1 : 0;
        return (!parts.pool.hasWork() || parts.pool.ceiling() <= own) && parts.pool.active() <= own;
    }

    @Override
    public void schedule(Duration delay, Runnable action) {
        parts.services.timer().after(delay.toNanos(), action);
    }

    @Override
    public @Nullable String sizingReason() {
        return parts.supervisor.sizingReason();
    }

    @Override
    public void resize(@Nullable Integer workers, @Nullable Integer maxWorkers) {
        parts.pool.resize(Size.fixed(workers, maxWorkers, parts.kind.retiresWhenIdle()));
    }

    @Override
    public void resizeAutomatically(@Nullable Integer maxWorkers) {
        parts.pool.resize(Size.auto(maxWorkers));
    }

    @Override
    public void growOnlyWhenFull() {
        parts.supervisor.growOnlyWhenFull();
    }

    @Override
    public void adaptK() {
        parts.adaptK();
    }
}
