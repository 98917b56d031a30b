package io.relaxedpools.faults;

import java.util.List;

/** Where an executor's workers come from, which decides the faults that it can suffer. */
enum Staffing {
    FIXED,
    /** Never resized, since that would end the controller. */
    AUTO,
    /** Its threads come from no factory of ours, so they cannot fail to start. */
    VIRTUAL;

    static List<Staffing> available() {
        return Threads.HAS_VIRTUAL ? List.of(values()) : List.of(FIXED, AUTO);
    }

    boolean allows(Fault fault) {
        return switch (this) {
            case FIXED -> true;
            case AUTO -> fault != Fault.RESIZE;
            case VIRTUAL -> fault != Fault.FAILING_THREAD_STARTS;
        };
    }
}
