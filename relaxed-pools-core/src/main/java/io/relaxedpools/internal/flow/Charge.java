package io.relaxedpools.internal.flow;

import org.jspecify.annotations.Nullable;

/** What one worker has yet to be charged for. Confined to the worker. */
public final class Charge {
    @Nullable
    Tenant tenant;

    long started;
    boolean begun;
    boolean failed;

    /** Returns whose job the worker has, or has had last without telling the scheduler. */
    public @Nullable Tenant tenant() {
        return tenant;
    }

    public void noteFailure() {
        failed = true;
    }

    public void notBegun() {
        begun = false;
    }
}
