package io.relaxedpools.bench.run;

import io.relaxedpools.bench.agent.Agent;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.simulated.Simulation;
import io.relaxedpools.bench.sim.Machine;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The JVM of a simulated case. */
final class SimulationFork {
    /** Simulated microseconds in the window, for each millisecond of a real round. */
    private static final int WINDOW_PER_MILLI = 10;

    private SimulationFork() {}

    /** The JVM reports the simulated number of CPUs, so that every contender sizes itself for that machine. */
    static List<String> jvmArgs(Case each, Path agent, long seed, int millis) {
        Shape shape = Shape.parse(each.shape());
        List<String> args = new ArrayList<>(List.of(
                "-Xms1g",
                "-Xmx4g",
                "-XX:+UseSerialGC",
                "-XX:CICompilerCount=2",
                "-XX:ActiveProcessorCount=" + (shape.givers() + shape.takers()),
                "--enable-native-access=ALL-UNNAMED",
                "-javaagent:" + agent + "=" + Agent.SIMULATE,
                "-D" + Simulation.SEED + "=" + seed,
                "-D" + Simulation.WINDOW + "=" + WINDOW_PER_MILLI * millis));
        args.addAll(Machine.JVM_OPTIONS);
        return args;
    }
}
