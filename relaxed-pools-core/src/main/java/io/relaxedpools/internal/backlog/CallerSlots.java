package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.flow.Group;
import io.relaxedpools.internal.flow.KeyFlow;
import io.relaxedpools.internal.flow.TaskKey;
import io.relaxedpools.internal.wait.StackGuard;
import org.jspecify.annotations.Nullable;

/** What a submitter needs to run its task itself: its key's slot, and one of its group's. It takes both or neither. */
final class CallerSlots {
    private final Backlog backlog;
    private final @Nullable TaskKey key;
    private final @Nullable Group group;
    private @Nullable KeyFlow flow;

    CallerSlots(Backlog backlog, @Nullable TaskKey key, @Nullable Group group) {
        this.backlog = backlog;
        this.key = key;
        this.group = group;
        // A slot that this thread gets must be passed on, whatever happens.
        StackGuard.ensureTwice();
    }

    /** Any thread may ask. */
    boolean seemFree() {
        return (group == null || backlog.groups().letsCallerRun(group))
                && backlog.keys().isFree(key);
    }

    boolean tryTake() {
        if (!seemFree() || (group != null && !group.tryEnterAsCaller())) {
            return false;
        }
        boolean taken = false;
        try {
            flow = key == null ? null : backlog.keys().enterAsCaller(key);
            taken = key == null || flow != null;
            return taken;
        } finally {
            if (!taken) {
                freeGroup();
            }
        }
    }

    void runAndFree(Runnable task) {
        try {
            task.run();
        } finally {
            freeGroup();
            if (flow != null) {
                backlog.keys().callerDone(flow);
            }
        }
    }

    private void freeGroup() {
        if (group != null) {
            backlog.groups().callerDone(group);
        }
    }
}
