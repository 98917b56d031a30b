package io.relaxedpools.cpu.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.VirtualThreads;
import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.cpu.Affinity;
import io.relaxedpools.executor.RelaxedExecutor;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Pins real threads, and asks the kernel what happened. */
@EnabledOnOs(OS.LINUX)
class PinningTest {
    private static final String CLASS_PATH = System.getProperty("java.class.path");
    private static final String WARNING = "Workers run unpinned";

    @TempDir
    Path dir;

    /** Runs in a JVM of its own, which has loaded nothing and warned of nothing. */
    public static final class Probe {
        private Probe() {}

        public static void main(String[] args) {
            for (int worker = 0; worker < 2; worker++) {
                Placement placement = Placement.of(Affinity.valueOf(args[0]));
                placement.pin(worker);
                System.out.println("worker " + worker + " on " + mask() + " of " + placement.nodes() + " nodes");
            }
            System.out.println("policy " + ContentionPolicy.auto().kind());
        }

        static BitSet mask() {
            return SystemFiles.idList(SystemFiles.fields(SystemFiles.lines(Path.of("/proc/thread-self/status")))
                    .get("cpus_allowed_list"));
        }
    }

    /** Pins two workers on virtual threads, in a JVM of its own. */
    public static final class VirtualProbe {
        private VirtualProbe() {}

        public static void main(String[] args) throws Exception {
            Placement placement = Placement.of(Affinity.valueOf(args[0]));
            for (int worker = 0; worker < 2; worker++) {
                int index = worker;
                BitSet carrier = VirtualThreads.start(() -> {
                            placement.pin(index);
                            return Probe.mask();
                        })
                        .result();
                System.out.println("worker " + worker + " on " + carrier);
            }
        }
    }

    private static <T> T onNewThread(Callable<T> work) throws Exception {
        FutureTask<T> task = new FutureTask<>(work);
        new Thread(task).start();
        return task.get(2, TimeUnit.MINUTES);
    }

    private static BitSet maskOfWorker(Affinity affinity, int worker) throws Exception {
        return onNewThread(() -> {
            Placement.of(affinity).pin(worker);
            return Probe.mask();
        });
    }

    private String probe(List<String> launcher, String classPath, String option, Affinity affinity) throws Exception {
        return probe(Probe.class, launcher, classPath, option, affinity);
    }

    private String probe(Class<?> main, List<String> launcher, String classPath, String option, Affinity affinity)
            throws Exception {
        List<String> command = new ArrayList<>(launcher);
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of("-XX:TieredStopAtLevel=1", option, "-cp", classPath));
        command.addAll(List.of(main.getName(), affinity.name()));
        Path log = dir.resolve("output");
        Process process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            assertThat(process.waitFor(2, TimeUnit.MINUTES)).isTrue();
        } finally {
            process.destroy();
        }
        assertThat(process.exitValue()).as(Files.readString(log)).isZero();
        return Files.readString(log);
    }

    @Test
    void eachWorkerGetsACpuOfItsOwnUntilAllAreTaken() throws Exception {
        BitSet given = Probe.mask();
        BitSet taken = new BitSet();
        for (int worker = 0; worker < given.cardinality(); worker++) {
            BitSet mask = maskOfWorker(Affinity.CORES, worker);
            assertThat(mask.cardinality()).isOne();
            taken.or(mask);
        }
        assertThat(taken).isEqualTo(given);
    }

    @Test
    void aThreadStartedByAPinnedWorkerStillKnowsTheWholeMachine() throws Exception {
        int cpus = Runtime.getRuntime().availableProcessors();
        BitSet secondCpu = maskOfWorker(Affinity.CORES, 1);
        BitSet firstNode = maskOfWorker(Affinity.NUMA_NODES, 0);
        List<Object> seen = onNewThread(() -> {
            Placement.of(Affinity.CORES).pin(0);
            return onNewThread(() -> {
                int inherited = Probe.mask().cardinality();
                int counted = UsableCpus.count();
                BitSet core = maskOfWorker(Affinity.CORES, 1);
                BitSet node = maskOfWorker(Affinity.NUMA_NODES, 0);
                return List.of(inherited, counted, core, node);
            });
        });
        assertThat(seen).containsExactly(1, cpus, secondCpu, firstNode);
    }

    @Test
    void aPinnedWorkerStartsAThreadUnpinnedAndKeepsItsOwnPin() throws Exception {
        BitSet given = Probe.mask();
        BitSet firstCpu = maskOfWorker(Affinity.CORES, 0);
        List<BitSet> masks = onNewThread(() -> {
            Placement.of(Affinity.CORES).pin(0);
            return List.of(maskOfStartedThread(), Probe.mask());
        });
        assertThat(masks).containsExactly(given, firstCpu);
    }

    @Test
    void aPinThatSomebodyElseMadeIsNeverUndone() throws Exception {
        BitSet firstCpu = maskOfWorker(Affinity.CORES, 0);
        List<BitSet> masks = onNewThread(() -> {
            new NativeMasks().set(firstCpu);
            Placement.of(Affinity.NONE).pin(0);
            return List.of(maskOfStartedThread(), Probe.mask());
        });
        assertThat(masks).containsExactly(firstCpu, firstCpu);
    }

    @Test
    void besideAPinnedExecutorAnotherKeepsItsFactorysPinsAndInheritsNone() throws Exception {
        BitSet firstCpu = maskOfWorker(Affinity.CORES, 0);
        PoolSpec spec = PoolSpec.of(Algorithm.SALSA);
        ThreadFactory pinning = body -> new Thread(() -> {
            new NativeMasks().set(firstCpu);
            body.run();
        });
        try (var pinned = RelaxedExecutor.builder(spec).affinity(Affinity.CORES).build();
                var selfPinning =
                        RelaxedExecutor.builder(spec).threadFactory(pinning).build();
                var plain = RelaxedExecutor.builder(spec).build()) {
            Callable<List<BitSet>> startTheOthers = () -> List.of(
                    selfPinning.submit(Probe::mask).get(),
                    plain.submit(Probe::mask).get(),
                    Probe.mask());
            assertThat(pinned.submit(startTheOthers).get()).containsExactly(firstCpu, Probe.mask(), firstCpu);
        }
    }

    private static BitSet maskOfStartedThread() throws Exception {
        FutureTask<BitSet> task = new FutureTask<>(Probe::mask);
        Placement.start(new Thread(task));
        return task.get(2, TimeUnit.MINUTES);
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void onVirtualThreadsItWarnsOnceAndPinsNoCarrier() throws Exception {
        assertThat(probe(VirtualProbe.class, List.of(), CLASS_PATH, "-ea", Affinity.CORES))
                .containsOnlyOnce(WARNING + ": a virtual thread cannot be pinned")
                .contains("worker 0 on " + Probe.mask(), "worker 1 on " + Probe.mask());
    }

    @Test
    void pinningStaysWithinTheCpusThatTheProcessWasGiven() throws Exception {
        assumeTrue(Files.isExecutable(Path.of("/usr/bin/taskset")));
        int last = Probe.mask().length() - 1;

        assertThat(probe(List.of("/usr/bin/taskset", "-c", String.valueOf(last)), CLASS_PATH, "-ea", Affinity.CORES))
                .contains("worker 0 on {" + last + "}", "worker 1 on {" + last + "}", "policy NONE")
                .doesNotContain(WARNING);
    }

    @Test
    void withoutTheLibraryItWarnsOnceAndRunsUnpinned() throws Exception {
        String withoutLibrary = Arrays.stream(CLASS_PATH.split(File.pathSeparator, -1))
                .filter(entry -> !entry.contains("openhft"))
                .collect(Collectors.joining(File.pathSeparator));

        assertThat(probe(List.of(), withoutLibrary, "-ea", Affinity.CORES))
                .containsOnlyOnce(WARNING + ": net.openhft:affinity")
                .contains("worker 1 on " + Probe.mask() + " of 1 nodes");
    }

    @Test
    void onASystemThatCannotPinItWarnsOnceAndRunsUnpinned() throws Exception {
        assertThat(probe(List.of(), CLASS_PATH, "-Dos.name=Plan9", Affinity.CORES))
                .containsOnlyOnce(WARNING + ": threads cannot be pinned on Plan9")
                .contains("worker 1 on " + Probe.mask() + " of 1 nodes");
    }

    @Test
    void withoutAffinityNoNativeLibraryIsLoaded() throws Exception {
        assertThat(probe(List.of(), CLASS_PATH, "-verbose:class", Affinity.NONE))
                .contains(Placement.class.getName(), Probe.mask() + " of 1 nodes")
                .doesNotContain("com.sun.jna.", "net.openhft.", WARNING);
    }

    @Test
    void aRefusedMaskDoesNotCostTheWorker() {
        List<BitSet> tried = new ArrayList<>();
        BitSet cpus = SystemFiles.idList("4");
        new Placement(Affinity.CORES, Topology.singleNode(cpus, new BitSet()), mask -> {
                    tried.add(mask);
                    throw new UnsupportedOperationException("refused by this test");
                })
                .pin(0);

        assertThat(tried).containsExactly(cpus);
    }
}
