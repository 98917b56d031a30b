package io.relaxedpools.cpu.internal;

import io.relaxedpools.cpu.Affinity;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Says where each worker of an executor runs, and pins it there. Workers are dealt out over the nodes in turn, one to
 * a CPU; when every CPU has one, the round starts again. Size things by {@link UsableCpus#count()}, since pinning
 * changes what {@link Runtime#availableProcessors()} returns.
 *
 * <p>Only the mask of a worker's own platform thread is ever changed. A new thread inherits the mask of the thread that
 * starts it, and cannot tell that from a pin made by its thread factory. So it is the pinned worker that prevents the
 * inheritance, in {@link #start}.
 */
public final class Placement {
    private static final Placement UNPINNED =
            new Placement(Affinity.NONE, Topology.singleNode(only(0), new BitSet()), mask -> {});
    private static final AtomicBoolean WARNED = new AtomicBoolean();

    /** Set on each thread that {@link #pin} has pinned. */
    private static final ThreadLocal<@Nullable Pin> PIN = new ThreadLocal<>();

    private record Pin(Placement placement, BitSet mask) {}

    private final Affinity affinity;
    private final Topology topology;
    private final Consumer<BitSet> setMask;

    private final IntSupplier currentCpu;

    Placement(Affinity affinity, Topology topology, Consumer<BitSet> setMask) {
        this(affinity, topology, setMask, () -> -1);
    }

    Placement(Affinity affinity, Topology topology, Consumer<BitSet> setMask, IntSupplier currentCpu) {
        this.currentCpu = currentCpu;
        this.affinity = affinity;
        this.topology = topology;
        this.setMask = setMask;
    }

    /** Returns the placement on this machine, which is unpinned if pinning is impossible here. */
    public static Placement of(Affinity affinity) {
        if (Objects.requireNonNull(affinity, "affinity") == Affinity.NONE) {
            return UNPINNED;
        }
        UsableCpus.count(); // fixes the count before any thread is pinned
        try {
            NativeMasks masks = new NativeMasks();
            BitSet ofThread = masks.get();
            BitSet ofProcess = UsableCpus.ofProcess();
            BitSet usable = ofProcess.isEmpty() ? ofThread : ofProcess;
            return new Placement(
                    affinity, Topology.read(Path.of("/sys/devices/system"), usable), masks::set, masks::currentCpu);
        } catch (UnsupportedOperationException e) {
            warnOnce(e.getMessage());
            return UNPINNED;
        }
    }

    /**
     * Returns a placement on a made-up machine, for tests. It pins nothing, and worker {@code i} is on node
     * {@code i % distances.length}.
     *
     * @param distances a square matrix with a row for each node
     */
    public static Placement simulated(int[][] distances) {
        if (distances.length == 0) {
            throw new IllegalArgumentException("a machine needs at least one node");
        }
        List<BitSet> nodes = new ArrayList<>();
        int[][] copy = new int[distances.length][];
        for (int node = 0; node < distances.length; node++) {
            if (distances[node].length != distances.length) {
                throw new IllegalArgumentException("row " + node + " must have " + distances.length + " distances");
            }
            nodes.add(only(node));
            copy[node] = distances[node].clone();
        }
        return new Placement(Affinity.NUMA_NODES, new Topology(nodes, copy, new BitSet()), mask -> {});
    }

    /** Starts a thread. If the caller is a pinned worker, it has all usable CPUs for that moment, and passes those on. */
    public static void start(Thread thread) {
        Pin pin = PIN.get();
        if (pin == null) {
            thread.start();
            return;
        }
        Placement placement = pin.placement();
        placement.trySetMask(placement.allCpus());
        try {
            thread.start();
        } finally {
            placement.trySetMask(pin.mask());
        }
    }

    /** Returns how many NUMA nodes hold usable CPUs; 1 if workers are not pinned. */
    public int nodes() {
        return topology.nodes();
    }

    /** Returns the relative cost of node {@code a} reading the memory of node {@code b}; both in {@code [0, nodes)}. */
    public int distance(int a, int b) {
        return topology.distance(a, b);
    }

    /** Returns the node that the calling thread runs on; −1 if that is unknown, or there is only one. */
    public int currentNode() {
        try {
            return nodes() > 1 ? topology.nodeOfCpu(currentCpu.getAsInt()) : -1;
        } catch (UnsupportedOperationException e) {
            return -1;
        }
    }

    /** Returns the node, in {@code [0, nodes)}, of the worker with this index. */
    public int nodeOf(int workerIndex) {
        return topology.seatOf(workerIndex).node();
    }

    /**
     * Pins the calling thread as the worker with this index. If that fails, the thread keeps the mask it has. A virtual
     * thread is left alone, since the mask would be its carrier's, which the whole JVM shares.
     */
    public void pin(int workerIndex) {
        if (affinity == Affinity.NONE) {
            return;
        }
        if (VirtualThreads.isCurrent()) {
            warnOnce("a virtual thread cannot be pinned");
            return;
        }
        Topology.Seat seat = topology.seatOf(workerIndex);
        BitSet mask = affinity == Affinity.CORES ? only(seat.cpu()) : topology.cpusOf(seat.node());
        if (trySetMask(mask)) {
            PIN.set(new Pin(this, mask));
        }
    }

    private BitSet allCpus() {
        BitSet all = new BitSet();
        for (int node = 0; node < nodes(); node++) {
            all.or(topology.cpusOf(node));
        }
        return all;
    }

    private boolean trySetMask(BitSet mask) {
        try {
            try {
                setMask.accept(mask);
                return true;
            } catch (UnsupportedOperationException e) {
                warnOnce(e.getMessage());
            }
        } catch (VirtualMachineError e) {
            // The caller of start would take this for a thread that did not start.
        }
        return false;
    }

    private static BitSet only(int cpu) {
        BitSet mask = new BitSet();
        mask.set(cpu);
        return mask;
    }

    private static void warnOnce(@Nullable String cause) {
        if (WARNED.compareAndSet(false, true)) {
            System.getLogger("io.relaxedpools.cpu").log(System.Logger.Level.WARNING, "Workers run unpinned: " + cause);
        }
    }
}
