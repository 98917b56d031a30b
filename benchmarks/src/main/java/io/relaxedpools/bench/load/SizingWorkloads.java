package io.relaxedpools.bench.load;

import static io.relaxedpools.bench.load.Metric.DRIFT;
import static io.relaxedpools.bench.load.Metric.FAILED;
import static io.relaxedpools.bench.load.Metric.FINISHED;
import static io.relaxedpools.bench.load.Metric.FINISH_TIME;
import static io.relaxedpools.bench.load.Metric.RATE;
import static io.relaxedpools.bench.load.Metric.SUCCESSES;
import static io.relaxedpools.bench.load.Metric.SUCCESSES_AFTER;
import static io.relaxedpools.bench.load.Metric.SUCCESSES_SLOW;
import static io.relaxedpools.bench.load.Metric.SWING;
import static io.relaxedpools.bench.load.Metric.WORKERS;
import static io.relaxedpools.bench.load.Metric.WORKERS_AFTER;
import static io.relaxedpools.bench.load.Metric.WORKERS_EARLY;
import static io.relaxedpools.bench.load.Metric.WORKERS_FIRST;
import static io.relaxedpools.bench.load.Metric.WORKERS_LAST;
import static io.relaxedpools.bench.load.Metric.WORKERS_P10;
import static io.relaxedpools.bench.load.Metric.WORKERS_P90;
import static io.relaxedpools.bench.load.Metric.WORKERS_SLOW;

import java.util.List;
import org.openjdk.jmh.infra.Blackhole;

/** The columns and the load of each workload on the number of workers. */
final class SizingWorkloads {
    private SizingWorkloads() {}

    static List<Metric> metrics(Workload workload) {
        return switch (workload) {
            case SIZING_FAILING -> List.of(SUCCESSES, FAILED, WORKERS, WORKERS_P10, WORKERS_P90);
            case SIZING_LATENCY ->
                List.of(SUCCESSES, SUCCESSES_SLOW, SUCCESSES_AFTER, WORKERS, WORKERS_SLOW, WORKERS_AFTER);
            case SIZING_TWO_KNEES -> List.of(Metric.OF_SMALL_KNEE, Metric.OF_LARGE_KNEE);
            case SIZING_MIX -> List.of(SUCCESSES, WORKERS, WORKERS_P10, WORKERS_P90, SWING);
            case SIZING_OVERLOAD ->
                List.of(SUCCESSES, WORKERS, WORKERS_P10, WORKERS_P90, SWING, WORKERS_FIRST, WORKERS_LAST, DRIFT);
            case SIZING_CHILDREN, SIZING_LONG -> List.of(FINISHED, FINISH_TIME, WORKERS_EARLY);
            case SIZING_TINY -> List.of(RATE, WORKERS, WORKERS_P10, WORKERS_P90);
            default -> List.of(SUCCESSES, WORKERS, WORKERS_P10, WORKERS_P90);
        };
    }

    static Load open(Workload workload, String name, Shape shape) {
        Pace pace = new Pace(Boolean.getBoolean(Pace.QUICK));
        SizedExecutor contender = SizedExecutor.of(name);
        List<Pace.Phase> phases = pace.phases(workload, name);
        return switch (workload) {
            case SIZING_CHILDREN -> BatchLoad.parents(contender, Pace.nanos(pace.patience()));
            case SIZING_LONG ->
                BatchLoad.sleepers(
                        contender, Pace.nanos(pace.longTask()), Pace.nanos(pace.longTask() + pace.patience()));
            case SIZING_TWO_KNEES -> new TwoKneesLoad(contender, phases.get(0));
            case SIZING_TINY -> new StandingLoad(contender, () -> {}, new TinyBacklog(shape.givers()), phases);
            default -> {
                Service service = service(workload, pace);
                Load load = new StandingLoad(contender, service, new ClosedLoop(service), phases);
                yield workload == Workload.SIZING_BUSY_CPU ? new BusyCpus(load) : load;
            }
        };
    }

    private static Service service(Workload workload, Pace pace) {
        return switch (workload) {
            case SIZING_SLEEP -> Services.sleeping(20);
            case SIZING_SOCKET -> new SocketService(20);
            case SIZING_CPU, SIZING_BUSY_CPU -> {
                long tokens = Work.ofRunner().tokens(1000);
                yield () -> Blackhole.consumeCPU(tokens);
            }
            case SIZING_HIKARI -> new DatabaseService();
            case SIZING_SLOWING, SIZING_OVERLOAD -> Services.slowing(Services.KNEE);
            case SIZING_FAILING -> Services.failing();
            case SIZING_LATENCY -> Services.changingLatency();
            case SIZING_MIX -> Services.shiftingMix(Pace.nanos(pace.scaled(2)));
            default -> throw new IllegalArgumentException(workload + " calls no service");
        };
    }
}
