package io.relaxedpools.internal.supervise;

import io.relaxedpools.cpu.internal.UsableCpus;
import io.relaxedpools.internal.flow.AutoLimit.Ended;
import io.relaxedpools.internal.flow.Group;
import io.relaxedpools.internal.sizing.Calls;
import io.relaxedpools.internal.sizing.SizeController;
import io.relaxedpools.internal.sizing.Tick;
import io.relaxedpools.internal.supervise.Sightings.Sighting;
import java.util.List;

/** The controller of one group. Confined to the timer. */
final class GroupControl {
    private final Group group;
    private final int ceiling;
    private final SizeController controller;
    private final Demand demand = new Demand();
    private boolean goesOn;
    private boolean brisk;

    GroupControl(Group group, int start, int initial, int ceiling) {
        this.group = group;
        this.ceiling = ceiling;
        this.controller = new SizeController(
                        Math.min(start, ceiling), Math.min(initial, ceiling), ceiling, UsableCpus.count())
                .afterCalls(group.seemsToHaveRun());
    }

    static boolean hasWaiting(Group group) {
        return group.waiting() > 0 || group.auto().blocked() > 0 || group.auto().wasTurnedAway();
    }

    int ceiling() {
        return ceiling;
    }

    int target() {
        return controller.target();
    }

    /** Returns whether the next tick should follow at once, whether or not a call waits. */
    boolean goesOn() {
        return goesOn;
    }

    /** Returns whether few ticks are enough. */
    boolean isBrisk() {
        return brisk;
    }

    /** Takes the time since the executor's last tick, or 0 if that was long ago. */
    void tick(long nanos, Ended ended, List<Sighting> running, boolean parents, ComputingWorkers computing) {
        boolean continuous = goesOn && nanos > 0;
        long lost = demand.advance(group.rejected() + group.shed(), group.auto().takeTurnedAway(), continuous);
        int runs = group.running();
        boolean waiting = hasWaiting(group) || demand.isRecent(runs >= group.limit());
        brisk = false;
        if (continuous) {
            Calls calls = new Calls(ended.count(), ended.failed(), ended.count(), ended.nanos(), ended.squares());
            boolean tiny = ComputingWorkers.areTiny(calls);
            double onCpu = computing.count(running, tiny, target(), controller.unusualAgeNanos());
            controller.add(new Tick(nanos, calls, lost, waiting, runs, onCpu, parents));
            boolean paced = group.rules().rate() != null && runs < group.limit();
            brisk = tiny || paced || (calls.count() > 0 && controller.isCpuBound());
        } else {
            controller.add(Tick.unwatched(ended.count(), ended.failed()));
        }
        goesOn = waiting || controller.awaitsCalls();
    }

    /** Gives the group its controller's target, but no more than the given part. Returns whether the limit has risen. */
    boolean apply(int part) {
        int before = group.limit();
        int limit = Math.min(part, target());
        String kept = limit < target() ? "Held to " + limit + ", to leave workers for other groups. " : "";
        group.auto().set(limit, kept.isEmpty() ? controller.reason() : kept + controller.reason());
        return limit > before;
    }
}
