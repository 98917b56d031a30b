package io.relaxedpools.internal.flow;

import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.task.JobList;
import org.jspecify.annotations.Nullable;

/** One tenant's jobs in one group, in order. It exists while one of them waits or runs. */
public final class Tenant extends Share implements JobFlow {
    /** Guarded by the scheduler. Jobs that wait for their key are counted, but are not here yet. */
    final JobList jobs = new JobList();

    final Counts counts = new Counts();
    private final Group group;
    private final Object key;

    Tenant(Group group, Object key) {
        this.group = group;
        this.key = key;
    }

    public Group group() {
        return group;
    }

    @Override
    public Object key() {
        return key;
    }

    /** Returns false for the one that stands for no tenant, which is not counted and never closes. */
    boolean isNamed() {
        return key instanceof TaskKey;
    }

    @Override
    public int waiting() {
        return Counts.waiting(counts.get());
    }

    @Override
    public @Nullable Job first() {
        return jobs.first();
    }

    @Override
    public boolean isClosed() {
        return counts.isClosed();
    }
}
