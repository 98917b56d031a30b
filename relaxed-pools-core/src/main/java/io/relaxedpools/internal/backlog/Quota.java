package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.spi.Engine.Rules;
import org.jspecify.annotations.Nullable;

/**
 * Whether one more job may wait in a group: arithmetic on counts that the caller has read.
 *
 * <p>It uses the dynamic thresholds of Choudhury and Hahne (1998): a flow may hold at most {@link #FACTOR} times the room
 * that is still free. So one alone gets eight ninths of the room, and some is always left for a flow that holds none. What
 * a group may still grow by is in turn the room of its tenants, and a tenant's that of its keys.
 *
 * @param fair whether groups and keys have thresholds; tenants always have
 * @param room how many more jobs may wait in the executor, or infinity
 * @param startable how many of the group's waiting jobs idle workers could take now
 * @param starts whether this job is among those
 */
record Quota(boolean fair, double room, Rules rules, int startable, boolean starts) {
    private static final int FACTOR = 8;

    /** Why a job may not wait. */
    enum Refusal {
        GROUP_IS_FULL,
        GROUP_HOLDS_MOST,
        TENANT_HOLDS_MOST,
        KEY_HOLDS_MOST
    }

    /**
     * Takes how many wait already, and returns null if one more may.
     *
     * @param ofTenant negative for a job without one
     */
    @Nullable
    Refusal refusal(int ofGroup, int ofTenant, int ofKey) {
        double ownRoom = ownRoom(ofGroup);
        if (ownRoom <= 0) {
            return Refusal.GROUP_IS_FULL;
        }
        if (starts) {
            return null;
        }
        if (fair && holdsMost(ofGroup, room)) {
            return Refusal.GROUP_HOLDS_MOST;
        }
        double left = Math.min(ownRoom, fair ? growth(ofGroup, room) : room);
        if (holdsMost(ofTenant, left)) {
            return Refusal.TENANT_HOLDS_MOST;
        }
        left = ofTenant < 0 ? left : growth(ofTenant, left);
        return fair && holdsMost(ofKey, left) ? Refusal.KEY_HOLDS_MOST : null;
    }

    private double ownRoom(int ofGroup) {
        return rules.capacity() == Rules.UNLIMITED
                ? Double.POSITIVE_INFINITY
                : (double) rules.capacity() + startable - ofGroup;
    }

    private static boolean holdsMost(int waiting, double room) {
        return waiting > 0 && waiting >= FACTOR * (room - 1);
    }

    /** Returns by how much a flow can grow before it is at its threshold. */
    private static double growth(int waiting, double room) {
        return (FACTOR * room - waiting) / (FACTOR + 1);
    }
}
