package io.relaxedpools.internal.task;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Jobs in order, linked through themselves, so that no change allocates or walks. Its user does the locking. */
public final class JobList {
    /** Its {@code previous} is the last. */
    private @Nullable Job first;

    public @Nullable Job first() {
        return first;
    }

    public @Nullable Job after(Job job) {
        return job.next;
    }

    /** For a job that is in this list or in none. */
    public boolean contains(Job job) {
        return job.previous != null;
    }

    public void add(Job job) {
        Job head = first;
        Job last = head == null ? null : head.previous;
        if (head == null || last == null) {
            first = job;
            job.previous = job;
        } else {
            last.next = job;
            job.previous = last;
            head.previous = job;
        }
    }

    /** Appends jobs that are linked from the newest to the oldest, and returns their number. */
    int addReversed(@Nullable Job newest) {
        if (newest == null) {
            return 0;
        }
        Job oldest = newest;
        Job later = null;
        int count = 1;
        for (Job earlier = oldest.next; earlier != null; earlier = oldest.next) {
            oldest.next = later;
            oldest.previous = earlier;
            later = oldest;
            oldest = earlier;
            count++;
        }
        oldest.next = later;
        add(oldest);
        Objects.requireNonNull(first).previous = newest;
        return count;
    }

    @SuppressWarnings("ReferenceEquality")
    public void remove(Job job) {
        Job before = job.previous;
        Job after = job.next;
        if (job == first) {
            first = after;
        } else if (before != null) {
            before.next = after;
        }
        Job successor = after != null ? after : first;
        if (successor != null) {
            successor.previous = before;
        }
        job.previous = null;
        job.next = null;
    }
}
