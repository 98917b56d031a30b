package io.relaxedpools.internal.salsa;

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
     * The paper's checkEmpty. If no lane grew, each stayed empty from the moment that it was seen so: the end of the
     * loop is the linearization point.
     */
    boolean isEmpty() {
        long before = sumOfEnds();
        for (Lane lane : lanes) {
            if (lane.oldest() != null) {
                return false;
            }
        }
        return sumOfEnds() == before;
    }

    private long sumOfEnds() {
        long sum = 0;
        for (Lane lane : lanes) {
            sum += lane.end();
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
