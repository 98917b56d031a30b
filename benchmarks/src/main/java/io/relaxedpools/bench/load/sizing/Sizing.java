package io.relaxedpools.bench.load.sizing;

import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.harness.Pace;
import io.relaxedpools.bench.load.harness.Pace.Phase;
import io.relaxedpools.bench.load.harness.Plan;
import io.relaxedpools.bench.load.harness.Schedule;
import java.util.List;
import java.util.function.Supplier;

/** The kinds of workload on the number of workers. */
public final class Sizing {
    private static final double FORK_SECONDS = 0.5;

    /** The stretches in which a contender is measured. */
    public interface Phases {
        List<Phase> of(Pace pace, String contender);
    }

    private Sizing() {}

    public static List<Phase> usual(Pace pace, String contender) {
        return List.of(pace.phase(SizedExecutor.adapts(contender) ? 3 : 1, 2));
    }

    public static List<Phase> aroundTwoChanges(Pace pace, String contender) {
        Phase afterChange = pace.phase(SizedExecutor.adapts(contender) ? 5 : 1, 2);
        return List.of(usual(pace, contender).get(0), afterChange, afterChange);
    }

    /** Only the controller is measured for so long. */
    public static List<Phase> fiveMinutes(Pace pace, String contender) {
        return List.of(pace.phase(3, !contender.equals(SizedExecutor.AUTO) ? 2 : pace.quick() ? 10 : 300));
    }

    public static Plan standing(Phases phases, Supplier<Service> source) {
        return scheduleOf(phases).of((contender, shape, work) -> {
            SizedExecutor executor = SizedExecutor.of(contender);
            Service service = source.get();
            return new StandingLoad(executor, service, new ClosedLoop(service), phases.of(Pace.ofFork(), contender));
        });
    }

    public static Plan tiny() {
        Phases phases = (pace, contender) -> List.of(pace.phase(3, 2));
        return scheduleOf(phases)
                .of((contender, shape, work) -> new StandingLoad(
                        SizedExecutor.of(contender),
                        () -> {},
                        new TinyBacklog(shape.givers()),
                        phases.of(Pace.ofFork(), contender)));
    }

    public static Plan twoKnees() {
        Phases phases = (pace, contender) -> List.of(pace.phase(3, 8));
        return scheduleOf(phases)
                .of((contender, shape, work) -> new TwoKneesLoad(
                        SizedExecutor.of(contender),
                        phases.of(Pace.ofFork(), contender).get(0)));
    }

    private static Schedule scheduleOf(Phases phases) {
        return Schedule.paced((pace, contender) -> FORK_SECONDS
                + phases.of(pace, contender).stream()
                        .mapToDouble(phase -> phase.settle() + phase.measure())
                        .sum());
    }

    public static Plan parents() {
        return Schedule.paced(Sizing::secondsToStartAll)
                .of((contender, shape, work) ->
                        BatchLoad.parents(SizedExecutor.of(contender), Pace.nanos(patience(Pace.ofFork()))));
    }

    public static Plan sleepers() {
        return Schedule.paced((pace, contender) -> longTask(pace) + secondsToStartAll(pace, contender))
                .of((contender, shape, work) -> {
                    Pace pace = Pace.ofFork();
                    return BatchLoad.sleepers(
                            SizedExecutor.of(contender),
                            Pace.nanos(longTask(pace)),
                            Pace.nanos(longTask(pace) + patience(pace)));
                });
    }

    private static double secondsToStartAll(Pace pace, String contender) {
        boolean grows = List.of(SizedExecutor.AUTO, SizedExecutor.GROWTH, Contenders.VIRTUAL)
                .contains(contender);
        return FORK_SECONDS + (grows ? 1 : patience(pace));
    }

    private static double longTask(Pace pace) {
        return pace.quick() ? 1 : 30;
    }

    /** Returns how long a contender may take to start all of a batch, before it counts as stuck. */
    private static double patience(Pace pace) {
        return pace.quick() ? 3 : 10;
    }
}
