package io.relaxedpools.internal.flow;

import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.task.Stamps;
import org.jspecify.annotations.Nullable;

/** A flow that holds its jobs itself, in order. These methods take no lock, and their answers are only shown to people. */
public interface JobFlow extends Flow {
    /** Returns the job that is next, or was a moment ago. */
    @Nullable
    Job first();

    default int oldestStamp() {
        Job first = first();
        return first == null ? Stamps.NONE : first.stamped();
    }
}
