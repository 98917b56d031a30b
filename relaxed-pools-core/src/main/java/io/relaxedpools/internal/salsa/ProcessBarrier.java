package io.relaxedpools.internal.salsa;

/** The heavy half of an asymmetric fence (§6.1): the thief fences on behalf of an owner that does not. */
public interface ProcessBarrier {

    /** The {@link #breakEven()} of a barrier that no owner may rely on. */
    int NEVER = Integer.MAX_VALUE;

    /** No barrier: every owner fences for itself, which is right on any system. */
    ProcessBarrier NONE = new ProcessBarrier() {
        @Override
        public void fenceAllThreads() {
            throw new IllegalStateException("an owner went fence-free without a barrier");
        }

        @Override
        public int breakEven() {
            return NEVER;
        }
    };

    /** Returns once every thread of the process has passed a full fence. */
    void fenceAllThreads();

    /** Returns how many takes without a fence save as much time as one barrier costs. */
    int breakEven();
}
