package io.relaxedpools.cpu.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.fail;

import io.relaxedpools.cpu.Affinity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Placement on made-up machines, described as sysfs would describe them. */
class TopologyTest {
    @TempDir
    Path system;

    private final List<String> masks = new ArrayList<>();

    private void write(String file, String text) throws IOException {
        Files.createDirectories(system.resolve(file).getParent());
        Files.writeString(system.resolve(file), text + "\n");
    }

    private void node(int id, String cpus, String distances) throws IOException {
        write("node/node" + id + "/cpulist", cpus);
        write("node/node" + id + "/distance", distances);
    }

    /** Two sockets of two cores, whose hyper-threads are numbered side by side. */
    private void twoSockets() throws IOException {
        write("node/online", "0-1");
        node(0, "0-3", "10 21");
        node(1, "4-7", "21 10");
        for (int cpu = 0; cpu < 8; cpu++) {
            write("cpu/cpu" + cpu + "/topology/thread_siblings_list", (cpu & ~1) + "-" + (cpu | 1));
        }
    }

    private Placement pinWorkers(Affinity affinity, String usable, int workers) {
        Placement placement = new Placement(
                affinity, Topology.read(system, SystemFiles.idList(usable)), m -> masks.add(m.toString()));
        IntStream.range(0, workers).forEach(placement::pin);
        return placement;
    }

    @Test
    void cpusThatAreNotPluggedInAreNotUsable() throws IOException {
        write("status", "Cpus_allowed_list:\t0-127");
        Path online = system.resolve("cpu/online");
        assertThat(UsableCpus.online(system.resolve("status"), online).cardinality())
                .as("without the list")
                .isEqualTo(128);
        write("cpu/online", "0-1,5");
        assertThat(UsableCpus.online(system.resolve("status"), online)).hasToString("{0, 1, 5}");
    }

    @Test
    void aThreadsNodeIsThatOfItsCpuAndIsNotAskedForOnOneNode() throws IOException {
        twoSockets();
        assertThat(IntStream.of(3, 4, 7, -1).map(cpu -> currentNode("0-6", () -> cpu)))
                .containsExactly(0, 1, -1, -1);
        assertThat(currentNode("0-6", () -> {
                    throw new UnsupportedOperationException();
                }))
                .isEqualTo(-1);
        assertThat(currentNode("0-3", () -> fail("asked"))).isEqualTo(-1);
    }

    private int currentNode(String usable, IntSupplier cpu) {
        return new Placement(Affinity.CORES, Topology.read(system, SystemFiles.idList(usable)), mask -> {}, cpu)
                .currentNode();
    }

    @Test
    void stripesGrowWithTheCpus() {
        assertThat(IntStream.of(1, 4, 5, 16, 17, 64, 65, 128, 1_000).map(UsableCpus::stripes))
                .containsExactly(8, 8, 16, 32, 64, 64, 128, 128, 256);
    }

    @Test
    void workersAlternateBetweenNodesAndFillCoresBeforeHyperThreads() throws IOException {
        twoSockets();
        Placement placement = pinWorkers(Affinity.CORES, "0-7", 9);

        assertThat(masks).containsExactly("{0}", "{4}", "{2}", "{6}", "{1}", "{5}", "{3}", "{7}", "{0}");
        assertThat(IntStream.range(0, 4).map(placement::nodeOf)).containsExactly(0, 1, 0, 1);
        assertThat(placement.nodes()).isEqualTo(2);
        assertThat(placement.distance(0, 0)).isEqualTo(10);
        assertThat(placement.distance(0, 1)).isEqualTo(21);
    }

    @Test
    void nodesGetWorkersInProportionToTheCpusThatTheProcessWasGiven() throws IOException {
        twoSockets();
        pinWorkers(Affinity.NUMA_NODES, "1-3,5", 4);

        assertThat(masks).containsExactly("{1, 2, 3}", "{5}", "{1, 2, 3}", "{1, 2, 3}");
    }

    @Test
    void nodesWithoutUsableCpusAreLeftOutAndTheRestKeepTheirDistances() throws IOException {
        write("node/online", "0-7");
        for (int id = 0; id < 8; id++) {
            int from = id;
            node(
                    id,
                    (2 * id) + "-" + (2 * id + 1),
                    IntStream.range(0, 8)
                            .mapToObj(to -> String.valueOf(from == to ? 10 : 100 + 10 * from + to))
                            .collect(Collectors.joining(" ")));
        }
        assertThat(pinWorkers(Affinity.CORES, "0-15", 0).nodes()).isEqualTo(8);

        Placement placement = pinWorkers(Affinity.CORES, "2,9,14-15", 4);
        assertThat(masks).containsExactly("{2}", "{9}", "{14}", "{15}");
        assertThat(placement.nodes()).isEqualTo(3);
        assertThat(placement.distance(0, 2)).isEqualTo(117);
        assertThat(placement.distance(2, 1)).isEqualTo(174);
    }

    @Test
    void nodeNumbersMayHaveGapsAndNodesMayHoldOnlyMemory() throws IOException {
        write("node/online", "0,8,250");
        node(0, "0", "10 80 40");
        node(8, "", "80 10 80");
        node(250, "1", "40 80 10");
        Placement placement = pinWorkers(Affinity.CORES, "0-1", 0);

        assertThat(placement.nodes()).isEqualTo(2);
        assertThat(placement.distance(0, 1)).isEqualTo(40);
    }

    @Test
    void unreadableDistancesBecomeLocalAndRemote() throws IOException {
        write("node/online", "0-1");
        node(0, "0", "10");
        node(1, "1", "far near");
        Placement placement = pinWorkers(Affinity.CORES, "0-1", 0);

        assertThat(List.of(placement.distance(0, 1), placement.distance(1, 0), placement.distance(1, 1)))
                .containsExactly(20, 20, 10);
    }

    @Test
    void withoutANodeForEveryCpuThereIsOneNode() throws IOException {
        assertThat(pinWorkers(Affinity.NUMA_NODES, "2-3", 1).nodes()).isEqualTo(1);
        twoSockets();
        assertThat(pinWorkers(Affinity.NUMA_NODES, "0,4,9", 1).nodes()).isEqualTo(1);
        assertThat(masks).containsExactly("{2, 3}", "{0, 4, 9}");
    }

    @Test
    void aSimulatedMachineDealsWorkersOutInTurn() {
        Placement placement = Placement.simulated(new int[][] {{10, 32}, {31, 10}});

        assertThat(IntStream.range(0, 3).map(placement::nodeOf)).containsExactly(0, 1, 0);
        assertThat(placement.distance(1, 0)).isEqualTo(31);
        assertThatIllegalArgumentException().isThrownBy(() -> Placement.simulated(new int[][] {{10, 20}}));
        assertThatIllegalArgumentException().isThrownBy(() -> Placement.simulated(new int[0][]));
    }
}
