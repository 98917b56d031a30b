package io.relaxedpools.internal.sizing;

/** Says when a stall gets more workers, and how many. */
final class Relief {
    private static final long SECOND = 1_000_000_000;

    /** Why no call ends, as far as can be told. */
    enum Cause {
        /** Only more workers can end it. */
        PARENTS("tasks wait for others that they have submitted"),
        /** Calls may simply be long. But their service may have a limit, and will not say so before the first has ended. */
        COLD("tasks wait and none has ended yet"),
        /** Further workers slow down those that compute. */
        COMPUTING("tasks wait behind others that compute"),
        /** More would pile onto the service. A rare one finds out whether the waiting calls hang too. */
        HANG("tasks have stopped ending, and the waiting ones may be of another kind");

        final String text;

        Cause(String text) {
            this.text = text;
        }
    }

    /** How long the stall had lasted when it last got more. */
    private long last;

    private long began;

    /** Takes how long no call had ended when the stall was noticed. */
    void begin(long nanos) {
        began = nanos;
        last = 0;
    }

    /** Takes how long the stall has lasted, and returns how many workers to add now. */
    int more(Cause cause, long nanos, int workers) {
        long interval = switch (cause) {
            case PARENTS -> StallDetector.SHORTEST_NANOS;
            case COLD, COMPUTING -> SECOND;
            case HANG -> Math.max(SECOND, 3 * Math.max(began, last));
        };
        if (nanos - last < interval) {
            return 0;
        }
        last = nanos;
        return switch (cause) {
            case PARENTS -> (workers + 1) / 2;
            case COLD -> nanos < 6 * SECOND ? Math.max(1, workers / 8) : workers;
            case COMPUTING, HANG -> 1;
        };
    }
}
