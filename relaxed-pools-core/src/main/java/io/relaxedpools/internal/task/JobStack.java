package io.relaxedpools.internal.task;

import io.relaxedpools.internal.store.Handles;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Where submitters leave jobs without a lock, for whoever holds one to take all at once: a Treiber stack, linked through
 * the jobs. A job is pushed once and never popped alone, so there is no ABA. Each operation takes effect at its CAS.
 */
public final class JobStack {
    private static final VarHandle TOP = Handles.field(MethodHandles.lookup(), "top", Job.class);
    private static final Job SHUT = new Job(Thread::onSpinWait);

    private volatile @Nullable Job top;

    // Plain: estimates for people, which mean something only while there are jobs. Racing pushers can lose a count.
    private int depth;
    private int bottomStamp;

    public JobStack(boolean open) {
        // Plain: whatever publishes the stack publishes this.
        TOP.set(this, open ? null : SHUT);
    }

    /** Returns false if the stack is shut. */
    @SuppressWarnings("ReferenceEquality")
    public boolean push(Job job) {
        for (Job below = top; below != SHUT; below = top) {
            job.next = below;
            if (below == null) {
                depth = 0;
                bottomStamp = job.stamped();
            }
            if (replace(below, job)) {
                depth++;
                return true;
            }
        }
        job.next = null;
        return false;
    }

    @SuppressWarnings("ReferenceEquality")
    public boolean isShut() {
        return top == SHUT;
    }

    @SuppressWarnings("ReferenceEquality")
    public boolean hasJobs() {
        Job seen = top;
        return seen != null && seen != SHUT;
    }

    public int estimateDepth() {
        return hasJobs() ? depth : 0;
    }

    public int oldestStamp() {
        return hasJobs() ? bottomStamp : Stamps.NONE;
    }

    // For one thread at a time

    public void open() {
        if (isShut()) {
            // Release: the pushers take nothing from this write, as all that they leave is read under the lock.
            TOP.setRelease(this, (Job) null);
        }
    }

    /** Returns false if there are jobs. */
    public boolean shutIfEmpty() {
        return isShut() || replace(null, SHUT);
    }

    /** Appends the jobs to the list, oldest first, and returns their number. */
    public int moveTo(JobList list) {
        if (!hasJobs()) {
            return 0;
        }
        Job newest;
        do {
            newest = top;
        } while (!replace(newest, null));
        return list.addReversed(newest);
    }

    private boolean replace(@Nullable Job expected, @Nullable Job value) {
        return TOP.compareAndSet(this, expected, value);
    }
}
