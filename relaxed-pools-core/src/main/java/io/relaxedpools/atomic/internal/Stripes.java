package io.relaxedpools.atomic.internal;

import io.relaxedpools.cpu.internal.UsableCpus;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The paper's array of thread records, without registration. A thread's id picks its record, so any number of threads
 * fit in bounded memory and a thread that ends leaves nothing to clean up. Threads that share a record blur each
 * other's history, which affects only how long they wait.
 */
final class Stripes {
    /** A power of two, well above the number of threads that can run at once. */
    static final int COUNT = Math.min(256, Math.max(16, Integer.highestOneBit(UsableCpus.count()) * 4));

    /** One thread's history at one site. The plain fields are advice, and any value that they ever held is harmless. */
    static class Stripe {
        /** Failures while the thread is not contended, CASes while it is. */
        int count;

        /** The paper's high-contention mode. */
        boolean contended;

        /** The thread's place in the MCS queue, between its read and its CAS. */
        McsQueue.@Nullable Node node;

        /** Whether the thread waits for a turn under the array-based policy. */
        volatile boolean requesting;

        /** Counts a failure outside high-contention mode, and enters that mode at the threshold. */
        final void countFailure(int threshold) {
            if (++count >= threshold) {
                count = 0;
                contended = true;
            }
        }

        /** Counts a CAS in high-contention mode; leaves that mode, and returns true, if it was the last. */
        final boolean countOperation(int operations) {
            if (++count < operations) {
                return false;
            }
            count = 0;
            contended = false;
            return true;
        }
    }

    @SuppressWarnings("unused")
    private static final class PaddedStripe extends Stripe {
        private long p00, p01, p02, p03, p04, p05, p06, p07, p08, p09, p10, p11, p12, p13;
    }

    private final AtomicReferenceArray<@Nullable Stripe> table = new AtomicReferenceArray<>(COUNT);

    static int indexOfCaller() {
        return (int) Thread.currentThread().getId() & (COUNT - 1);
    }

    /** Returns the record at this index, or null if no thread has needed it. */
    @Nullable
    Stripe peek(int index) {
        return table.get(index);
    }

    Stripe ofCaller() {
        int index = indexOfCaller();
        Stripe stripe = table.get(index);
        if (stripe == null) {
            stripe = new PaddedStripe();
            table.set(index, stripe);
        }
        return stripe;
    }
}
