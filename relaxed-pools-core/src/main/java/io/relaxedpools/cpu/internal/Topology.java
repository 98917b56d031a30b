package io.relaxedpools.cpu.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;

/** The NUMA nodes that hold usable CPUs, numbered from 0 without gaps, and the order in which workers fill them. */
final class Topology {
    // The conventional values of ACPI's distance table.
    private static final int LOCAL = 10;
    private static final int REMOTE = 20;

    /** One usable CPU; {@code sibling} is 0 for the first usable hyper-thread of a core. */
    record Seat(int cpu, int node, int sibling, int rankInNode) implements Comparable<Seat> {
        /** In the order in which workers take them. */
        @Override
        public int compareTo(Seat other) {
            if (sibling != other.sibling) {
                return Integer.compare(sibling, other.sibling);
            }
            return rankInNode != other.rankInNode
                    ? Integer.compare(rankInNode, other.rankInNode)
                    : Integer.compare(node, other.node);
        }
    }

    private final List<BitSet> nodes;
    private final int[][] distances;
    private final List<Seat> seats = new ArrayList<>();

    /** Takes each node's CPUs, the distances between nodes, and the CPUs that are not the first of their core. */
    Topology(List<BitSet> nodes, int[][] distances, BitSet laterSiblings) {
        this.nodes = nodes;
        this.distances = distances;
        for (int node = 0; node < nodes.size(); node++) {
            int[] ranks = new int[2];
            BitSet cpus = nodes.get(node);
            for (int cpu = cpus.nextSetBit(0); cpu >= 0; cpu = cpus.nextSetBit(cpu + 1)) {
                int sibling = laterSiblings.get(cpu) ? 1 : 0;
                seats.add(new Seat(cpu, node, sibling, ranks[sibling]++));
            }
        }
        Collections.sort(seats);
    }

    static Topology singleNode(BitSet cpus, BitSet laterSiblings) {
        return new Topology(List.of(cpus), new int[][] {{LOCAL}}, laterSiblings);
    }

    /** Reads a directory laid out like {@code /sys/devices/system}. Without a usable node list there is one node. */
    static Topology read(Path system, BitSet usable) {
        int[] online = SystemFiles.idList(SystemFiles.text(system.resolve("node/online"))).stream()
                .toArray();
        List<BitSet> nodes = new ArrayList<>();
        List<Integer> columns = new ArrayList<>();
        BitSet homeless = (BitSet) usable.clone();
        for (int column = 0; column < online.length; column++) {
            BitSet cpus = SystemFiles.idList(nodeFile(system, online[column], "cpulist"));
            cpus.and(homeless);
            if (!cpus.isEmpty()) {
                homeless.andNot(cpus);
                nodes.add(cpus);
                columns.add(column);
            }
        }
        if (!homeless.isEmpty()) {
            return singleNode(usable, laterSiblings(system, usable));
        }
        int[][] distances = new int[nodes.size()][nodes.size()];
        for (int from = 0; from < nodes.size(); from++) {
            // A row has one column for each online node, whatever its number and whether or not it has CPUs.
            int[] row = Arrays.stream(nodeFile(system, online[columns.get(from)], "distance")
                            .split("\\s+", -1))
                    .mapToInt(SystemFiles::id)
                    .toArray();
            boolean sound = row.length == online.length && Arrays.stream(row).allMatch(distance -> distance > 0);
            for (int to = 0; to < nodes.size(); to++) {
                distances[from][to] = sound ? row[columns.get(to)] : from == to ? LOCAL : REMOTE;
            }
        }
        return new Topology(nodes, distances, laterSiblings(system, usable));
    }

    private static String nodeFile(Path system, int node, String name) {
        return SystemFiles.text(system.resolve("node/node" + node).resolve(name));
    }

    private static BitSet laterSiblings(Path system, BitSet usable) {
        BitSet later = new BitSet();
        for (int cpu : usable.stream().toArray()) {
            BitSet core = SystemFiles.idList(
                    SystemFiles.text(system.resolve("cpu/cpu" + cpu + "/topology/thread_siblings_list")));
            core.and(usable);
            later.set(cpu, core.previousSetBit(cpu - 1) >= 0);
        }
        return later;
    }

    int nodes() {
        return nodes.size();
    }

    int distance(int from, int to) {
        return distances[from][to];
    }

    BitSet cpusOf(int node) {
        return (BitSet) nodes.get(node).clone();
    }

    /** Returns −1 for a CPU that is not usable, or not known. */
    int nodeOfCpu(int cpu) {
        for (int node = 0; cpu >= 0 && node < nodes.size(); node++) {
            if (nodes.get(node).get(cpu)) {
                return node;
            }
        }
        return -1;
    }

    Seat seatOf(int workerIndex) {
        return seats.get(Math.floorMod(workerIndex, seats.size()));
    }
}
