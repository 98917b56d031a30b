package io.relaxedpools.internal.flow;

/** The bounds of an executor without a controller. */
record FixedSize(int ceiling, int initial, boolean isAuto) implements AutoLimit.Bounds {
    static final FixedSize EIGHT = new FixedSize(8, 8, false);
}
