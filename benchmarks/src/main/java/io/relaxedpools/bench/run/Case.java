package io.relaxedpools.bench.run;

import io.relaxedpools.bench.load.Workload;
import io.relaxedpools.bench.load.harness.Shape;

/**
 * One contender in one shape.
 *
 * @param repeated whether it gets {@code --forks} forks, as all that a target reads do, or {@code --survey-forks}
 */
record Case(Workload workload, String shape, String contender, boolean repeated) {

    boolean isSimulated() {
        return Shape.parse(shape).isSimulated();
    }

    @Override
    public String toString() {
        return workload + " " + shape + " " + contender;
    }
}
