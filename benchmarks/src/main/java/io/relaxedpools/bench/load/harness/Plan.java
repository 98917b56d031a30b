package io.relaxedpools.bench.load.harness;

/** When a workload is measured, and on what. */
public record Plan(Schedule schedule, Opener opener) {
    /** Makes the load of one fork. */
    public interface Opener {
        Load open(String contender, Shape shape, Work work);
    }

    public Plan onBusyCpus() {
        return new Plan(schedule, (contender, shape, work) -> new BusyCpus(opener.open(contender, shape, work)));
    }
}
