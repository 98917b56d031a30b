package io.relaxedpools.executor;

import io.relaxedpools.internal.Pause;

/**
 * One worker's sense of whether it is in a stream of tiny tasks. If so, it claims the {@link Cover}, and pauses when it
 * catches up instead of parking. Under any lighter load it does neither, so that costs no latency and no CPU.
 */
final class Pace {
    /** The clock is read once in this many tasks. A power of two. */
    static final int LAP = 256;

    private static final long QUICK_LAP_NANOS = LAP * 600L;
    /** A worker that has not seen the store empty for this many tasks is not keeping up. */
    private static final int BEHIND = 16_384;
    /** A pause that gathers fewer tasks than this was not worth it. */
    private static final int WORTHWHILE_BATCH = 8;

    private static final long PAUSE_NANOS = 10_000;

    private final Cover cover;
    private long lapStart;
    private long completedWhenEmpty;
    private boolean covering;
    private boolean paused;

    Pace(Cover cover) {
        this.cover = cover;
    }

    void lap(long completed) {
        long now = System.nanoTime();
        if (now - lapStart < QUICK_LAP_NANOS && completed - completedWhenEmpty < BEHIND) {
            covering = cover.claim(this, now);
        } else {
            release();
        }
        lapStart = now;
    }

    /** Called on finding the store empty. Returns whether the worker has paused and should look again. */
    boolean linger(long completed) {
        boolean wasted = paused && completed - completedWhenEmpty < WORTHWHILE_BATCH;
        completedWhenEmpty = completed;
        paused = covering && !wasted;
        if (paused) {
            Pause.forBatch(PAUSE_NANOS);
        }
        return paused;
    }

    void release() {
        covering = false;
        cover.release(this);
    }
}
