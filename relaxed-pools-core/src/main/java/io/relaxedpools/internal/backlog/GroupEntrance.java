package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.backlog.Quota.Refusal;
import io.relaxedpools.internal.flow.Counts;
import io.relaxedpools.internal.flow.Group;
import io.relaxedpools.internal.flow.KeyFlow;
import io.relaxedpools.internal.flow.Route;
import io.relaxedpools.internal.flow.TaskKey;
import io.relaxedpools.internal.flow.Tenant;
import io.relaxedpools.internal.spi.Engine.Rules;
import org.jspecify.annotations.Nullable;

/**
 * One submitter's look at whether its job may wait in a group, taken anew for each attempt. It takes no lock that two
 * groups share.
 *
 * <p>A job is <em>hindered</em> if its key or a limit of its group would keep an idle worker from it. Such a job needs room
 * within the capacity itself, which leaves the workers' places to jobs that they can run.
 */
final class GroupEntrance {
    private final Backlog backlog;
    private final Groups groups;
    private final Workers workers;
    private final Route route;
    private final Group group;
    private final @Nullable TaskKey key;

    // What the last look found.
    private long seen;
    private long delay;
    private boolean hindered;
    private @Nullable Refusal refusal;

    GroupEntrance(Backlog backlog, Groups groups, Workers workers, Route route, @Nullable TaskKey key) {
        this.backlog = backlog;
        this.groups = groups;
        this.workers = workers;
        this.route = route;
        this.group = route.group();
        this.key = key;
    }

    Group group() {
        return group;
    }

    GroupEntrance copy() {
        return new GroupEntrance(backlog, groups, workers, route, key);
    }

    /** Counts the job as waiting and returns its tenant, or else returns null. */
    @Nullable
    Tenant tryCount() {
        while (true) {
            if (!isLimited()) {
                hindered = false;
                refusal = null;
                group.counts().addWaiting();
                break;
            }
            if (!fits()) {
                // The executor is as full as it gets for this job.
                if (!(mayGrow() && workers.grow())) {
                    return null;
                }
            } else if (group.counts().tryAddWaiting(seen)) {
                break;
            }
        }
        boolean inTotal = false;
        Tenant tenant = null;
        try {
            inTotal = tryCountInTotal();
            tenant = inTotal ? group.enter(route.tenant()) : null;
            return tenant;
        } finally {
            if (tenant == null) {
                if (inTotal) {
                    groups.total().removeWaiting();
                }
                group.counts().removeWaiting();
                backlog.places().announceRoom();
            }
        }
    }

    private boolean mayGrow() {
        return !hindered && workers.available() < workers.attainable();
    }

    private boolean tryCountInTotal() {
        Counts total = groups.total();
        if (!hindered) {
            total.addWaiting();
            return true;
        }
        for (long all = total.get(); Counts.waiting(all) < backlog.places().limit(); all = total.get()) {
            if (total.tryAddWaiting(all)) {
                return true;
            }
        }
        return false;
    }

    private boolean isLimited() {
        return backlog.places().limit() != Rules.UNLIMITED || group.rules().capacity() != Rules.UNLIMITED;
    }

    /** For a blocked submitter. If only time can change the answer, it sets an alarm. */
    boolean isWorthTrying() {
        if (!isLimited() || fits() || mayGrow()) {
            return true;
        }
        return delay > 0 && !groups.wakeSubmittersAfter(delay, group);
    }

    private boolean fits() {
        Rules rules = group.rules();
        int capacity = backlog.places().limit();
        seen = group.counts().get();
        // After the group's, so that a job which is starting can only make the answer stricter.
        long all = groups.total().get();
        int waiting = Counts.waiting(seen);
        int ahead = group.notBehindKeys(waiting);
        KeyFlow flow = key == null ? null : backlog.keys().find(key);
        delay = rules.rate() == null ? 0 : group.nanosUntilStart(System.nanoTime());
        int byRate = rules.rate() == null ? Integer.MAX_VALUE : delay > 0 ? 0 : 1;
        int slots = flow != null && flow.isHeld() ? 0 : Math.min(byRate, group.limit() - Counts.running(seen));
        hindered = ahead >= slots;
        int idle = groups.idleWorkers(all);
        int startable = Math.max(0, Math.min(slots, idle));
        double room = capacity == Rules.UNLIMITED
                ? Double.POSITIVE_INFINITY
                : (double) capacity + (hindered ? 0 : idle) - Counts.waiting(all);
        TaskKey tenant = route.tenant();
        refusal = new Quota(backlog.isFair(), room, rules, startable, ahead < startable)
                .refusal(waiting, tenant == null ? -1 : group.waitingOf(tenant), flow == null ? 0 : flow.waiting());
        return refusal == null && !(hindered && room <= 0);
    }

    /** Returns what the last look found, if that was about the group. It names no tenant and no key. */
    @Nullable
    String reason() {
        if (refusal == null) {
            return null;
        }
        String name = "group '" + group.rules().name() + "'";
        return switch (refusal) {
            case GROUP_IS_FULL ->
                "has " + name + " at its capacity of " + group.rules().capacity() + " waiting tasks";
            case GROUP_HOLDS_MOST -> "is nearly full, and keeps the rest from " + name + ", which holds most";
            case TENANT_HOLDS_MOST ->
                "has little room for " + name + ", and keeps it from this tenant, which holds most";
            case KEY_HOLDS_MOST -> "has little room for " + name + ", and keeps it from this key, which holds most";
        };
    }
}
