package io.relaxedpools.internal.wait;

/**
 * Makes a stack that is about to overflow do so now, before a step that must not stop half-way.
 *
 * <p>It does not make every operation safe. A caller whose stack overflows inside one may have added its item without
 * waking anybody, or have taken one and lost it, and a capacity may be off by one. Workers take tasks on an almost
 * empty stack.
 */
public final class StackGuard {
    private static final int FRAMES = 32;

    private StackGuard() {}

    /** Returns only if about two more kilobytes of stack can be used. */
    public static void ensure() {
        long unused = descend(FRAMES, 1, 2, 3, 4, 5, 6, 7, 8);
    }

    /** Returns only if {@link #ensure()} would, from some calls further down. */
    public static void ensureTwice() {
        long unused = descend(2 * FRAMES, 1, 2, 3, 4, 5, 6, 7, 8);
    }

    /** The values are needed after the call, so that even a compiled frame has to hold them. */
    private static long descend(int frames, long a, long b, long c, long d, long e, long f, long g, long h) {
        if (frames == 0) {
            return a;
        }
        long below = descend(frames - 1, b, c, d, e, f, g, h, a);
        return (((((((below ^ a) * b) ^ c) * d) ^ e) * f) ^ g) * h;
    }
}
