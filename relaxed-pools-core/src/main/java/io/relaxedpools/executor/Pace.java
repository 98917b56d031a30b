package io.relaxedpools.executor;

import io.relaxedpools.internal.Pause;
import io.relaxedpools.internal.store.Padded;

/**
 * One worker's sense of whether it is in a stream of tiny tasks. If so, it claims the {@link Cover}, and pauses when it
 * catches up instead of parking. Under any lighter load it does neither, so that costs no latency and no CPU.
 */
class Pace extends Padded {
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

    private Pace(Cover cover) {
        this.cover = cover;
    }

    static Pace of(Cover cover) {
        return new Tail(cover);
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

    @SuppressWarnings("unused")
    private static final class Tail extends Pace {
        private long q00, q01, q02, q03, q04, q05, q06, q07, q08, q09, q10, q11, q12, q13, q14;

        Tail(Cover cover) {
            super(cover);
        }
    }
}
