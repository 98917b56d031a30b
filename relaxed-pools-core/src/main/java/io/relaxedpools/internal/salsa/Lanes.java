package io.relaxedpools.internal.salsa;

import java.lang.invoke.VarHandle;

/** All lanes of a store, and the questions that span them. */
final class Lanes {
    private final Lane[] lanes;

    Lanes(int chunkSize, SalsaTuning tuning, ManagementPolicy policy, Synchronization sync) {
        lanes = new Lane[tuning.lanes()];
        for (int id = 0; id < lanes.length; id++) {
            lanes[id] = new Lane(id, chunkSize, tuning.firstPosition(), policy, sync);
        }
    }

    Lane[] toArray() {
        return lanes.clone();
    }

    int count() {
        return lanes.length;
    }

    /** Returns a lane for any number, wrapping round. */
    Lane get(int number) {
        return lanes[number & (lanes.length - 1)];
    }

    /**
     * The paper's checkEmpty. If each lane is found empty twice at the same position, it was empty in between: the end
     * of the first pass is the linearization point.
     */
    boolean isEmpty() {
        // Whoever has just announced that it waits must not have its reads of slots pass that write.
        VarHandle.fullFence();
        long first = sumOfEndsIfEmpty();
        return first != Lane.NOT_EMPTY && sumOfEndsIfEmpty() == first;
    }

    private long sumOfEndsIfEmpty() {
        long sum = 0;
        for (Lane lane : lanes) {
            long end = lane.endIfEmpty();
            if (end == Lane.NOT_EMPTY) {
                return end;
            }
            sum += end;
        }
        return sum;
    }

    /** Returns each lane's {@link Lane#end()}. */
    long[] ends() {
        long[] ends = new long[lanes.length];
        for (Lane lane : lanes) {
            ends[lane.id] = lane.end();
        }
        return ends;
    }

    long size() {
        long size = 0;
        for (Lane lane : lanes) {
            size += lane.size();
        }
        return size;
    }
}
