package io.relaxedpools.internal.supervise;

import io.relaxedpools.internal.backlog.Groups;
import io.relaxedpools.internal.flow.AutoLimit;
import io.relaxedpools.internal.flow.Group;
import io.relaxedpools.internal.supervise.Sightings.Sighting;
import io.relaxedpools.internal.worker.Size;
import io.relaxedpools.internal.worker.WorkerPool;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives each group with an automatic limit a controller, from when a call of it first waits, and gives an automatic
 * executor the workers that its groups can use. Confined to the timer.
 *
 * <p>A group's part of the ceiling is a dynamic threshold, like its part of the capacity: it may run {@link
 * AutoLimit#FACTOR} times as many calls as it leaves workers for, and less in proportion beside a heavier group that has
 * calls waiting. So one that hangs at its limit has left some. A weight alone never holds it below the initial size: the
 * heavier group's calls may be waiting for a key that one of its own has.
 */
final class GroupSizing {
    static final String REASON = "Has the workers that its groups can use under their limits.";

    /** The executor shrinks to the most that was needed in so long, so that its threads do not come and go. */
    private static final long SHRINK_NANOS = 1_000_000_000;

    private final WorkerPool pool;
    private final ComputingWorkers computing;
    private final Map<Group, GroupControl> controls = new HashMap<>();
    private boolean goesOn;
    private boolean brisk;
    private int mostNeeded;
    private long sinceShrink;

    GroupSizing(WorkerPool pool, ComputingWorkers computing) {
        this.pool = pool;
        this.computing = computing;
    }

    boolean hasWaiting(Groups groups) {
        return (pool.size().auto() && (pool.hasWork() || pool.backlog().places().areAwaited()))
                || groups.all().stream().anyMatch(group -> group.isAuto() && GroupControl.hasWaiting(group));
    }

    /** Returns whether the next tick should follow at once, whether or not a call waits. */
    boolean goesOn() {
        return goesOn;
    }

    /** Returns whether few ticks are enough. */
    boolean isBrisk() {
        return brisk;
    }

    /** Takes the time since the last tick, or 0 if that was long ago. */
    void tick(Groups groups, Size size, Sightings sightings, long nanos) {
        Map<Group, List<Sighting>> running = new HashMap<>();
        int withoutGroup = 0;
        for (Sighting seen : sightings.running()) {
            Group group = seen.worker().group();
            if (group != null) {
                running.computeIfAbsent(group, any -> new ArrayList<>()).add(seen);
            }
            withoutGroup += group == null && seen.ageNanos() >= nanos ? 1 : 0;
        }
        int heaviest = 1;
        for (Group group : groups.all()) {
            heaviest = group.waiting() > 0 ? Math.max(heaviest, group.rules().weight()) : heaviest;
        }
        goesOn = false;
        brisk = true;
        boolean raised = false;
        long needed = withoutGroup;
        for (Group group : groups.all()) {
            GroupControl control = controlOf(group, size);
            if (control != null) {
                List<Sighting> own = running.getOrDefault(group, List.of());
                boolean parents = Parents.prevailIn(group, running);
                control.tick(nanos, groups.takeEnded(group), own, parents, computing);
                int part =
                        partOf(group, size.maxWorkers() - (sightings.running().size() - own.size()), heaviest);
                // The fixed pool that it replaces would not deadlock.
                raised |= control.apply(parents ? Math.max(part, pool.initial()) : part);
                goesOn |= control.goesOn();
                brisk &= control.isBrisk() || !control.goesOn();
            }
            needed += neededBy(group);
        }
        brisk &= goesOn && !(size.auto() && needed >= size.workers() && size.workers() < size.maxWorkers());
        if (size.auto()) {
            resize(size, needed, nanos);
        }
        if (raised) {
            groups.limitsChanged();
        }
    }

    /** Returns null if the group needs no tick. */
    private @Nullable GroupControl controlOf(Group group, Size size) {
        if (!group.isAuto()) {
            var unused = group.auto().takeTurnedAway();
            if (!controls.isEmpty() && controls.remove(group) != null) {
                group.auto().set(0, null);
            }
            return null;
        }
        GroupControl known = controls.get(group);
        boolean active = known != null && (known.goesOn() || group.auto().seemsToHaveEnded());
        if (!active && !GroupControl.hasWaiting(group)) {
            return null;
        }
        if (known == null || known.ceiling() != size.maxWorkers()) {
            known = new GroupControl(
                    group, known == null ? pool.initial() : known.target(), pool.initial(), size.maxWorkers());
            controls.put(group, known);
        }
        return known;
    }

    private int partOf(Group group, int workers, int heaviest) {
        double weight = Math.min(1, (double) group.rules().weight() / heaviest);
        return Math.max(partOf(workers, weight), Math.min(pool.initial(), partOf(workers, 1)));
    }

    private static int partOf(int workers, double weight) {
        double factor = AutoLimit.FACTOR * weight;
        return Math.max(1, (int) (workers * factor / (factor + 1)));
    }

    private static int neededBy(Group group) {
        int wanted = group.running()
                + group.notBehindKeys(group.waiting())
                + group.auto().blocked();
        wanted += GroupControl.hasWaiting(group) ? 1 : 0;
        int byRate = group.rules().rate() == null ? wanted : Math.min(wanted, group.running() + 1);
        return Math.max(group.running(), Math.min(group.limit(), byRate));
    }

    /** One worker more than is needed lets a quiet group start at once. */
    private void resize(Size size, long needed, long nanos) {
        int wanted = (int) Math.min(size.maxWorkers(), Math.max(pool.initial(), needed + 1));
        mostNeeded = Math.max(mostNeeded, wanted);
        sinceShrink += nanos;
        int target = Math.max(wanted, size.workers());
        if (sinceShrink >= SHRINK_NANOS) {
            // Tasks from before the first group keep the workers that they had.
            target = pool.backlog().ready().hasStored() ? target : mostNeeded;
            mostNeeded = 0;
            sinceShrink = 0;
        }
        if (target != size.workers()) {
            var unused = pool.resizeFrom(size, size.withTarget(target));
        }
    }
}
