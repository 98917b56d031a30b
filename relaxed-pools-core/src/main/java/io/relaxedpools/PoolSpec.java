package io.relaxedpools;

import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.cpu.Cpu;
import io.relaxedpools.cpu.internal.Placement;
import io.relaxedpools.internal.Ranges;
import io.relaxedpools.internal.StoreOpener;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.StoreSettings;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An immutable description of a pool. Each {@code with} method returns a copy, or throws {@link
 * IllegalArgumentException} with the allowed range. A parameter that the algorithm does not use is accepted and
 * ignored, so that switching algorithm changes one word.
 *
 * <pre>{@code
 * PoolSpec spec = PoolSpec.of(Algorithm.SALSA).withCapacity(10_000);
 * }</pre>
 */
public final class PoolSpec {
    static {
        StoreOpener.install(new StoreOpener() {
            @Override
            public <E> Store<E> open(Object spec, Placement placement) {
                return ((PoolSpec) spec).open(placement);
            }
        });
    }

    private final Algorithm algorithm;
    /** Never changed once it is in this final field, which publishes it safely. */
    private final Values values;

    private PoolSpec(Algorithm algorithm, Values values) {
        this.algorithm = algorithm;
        this.values = values;
    }

    /** Returns an unbounded pool of the given algorithm, with default parameters. */
    public static PoolSpec of(Algorithm algorithm) {
        return new PoolSpec(Objects.requireNonNull(algorithm, "algorithm"), new Values());
    }

    /**
     * Limits how many items may wait. 0 makes every offer a direct hand-off to a waiting consumer; {@link
     * Integer#MAX_VALUE}, the default, means no limit.
     */
    public PoolSpec withCapacity(int capacity) {
        return with(copy -> copy.capacity = Ranges.capacity(capacity));
    }

    /** Sets how many items a SALSA chunk holds: 1 to 65536, by default 1024. */
    public PoolSpec withChunkSize(int chunkSize) {
        return with(copy -> copy.chunkSize = Ranges.check("chunkSize", chunkSize, 1, 65_536));
    }

    /**
     * Lets SALSA's busy consumers take without a fence; a thief then calls Linux's {@code membarrier}. This loads native
     * code through JNA, on x86-64 and ARM64. Where that fails, one warning names the cause and the pool uses full
     * fences, as it does by default. {@link PoolStats#fenceMode()} says which is in use.
     */
    public PoolSpec withMembarrier() {
        return with(copy -> copy.membarrier = true);
    }

    /**
     * Fixes k-FIFO's k, 1 to 65536: an item is overtaken by at most k − 1. By default it is a quarter of the square of
     * the CPU count, from 4 to 1024.
     */
    public PoolSpec withK(int k) {
        return with(copy -> {
            copy.k = Ranges.k(k);
            copy.adaptiveK = false;
        });
    }

    /** Lets a controller raise k-FIFO's k under contention and lower it afterwards. */
    public PoolSpec withAdaptiveK() {
        return with(copy -> copy.adaptiveK = true);
    }

    /**
     * Sets the height of CAFÉ's trees, 0 to 20: an item is overtaken by fewer than 2^(height+1) − 1. By default it is 2
     * with up to 3 CPUs, 6 with up to 15, and 10 with more.
     */
    public PoolSpec withTreeHeight(int treeHeight) {
        return with(copy -> copy.treeHeight = Ranges.check("treeHeight", treeHeight, 0, 20));
    }

    /**
     * Splits a CAFÉ, k-FIFO or Michael–Scott pool into 1 to 1024 independent parts, by default 1. More than one gives up
     * the algorithm's order bound.
     */
    public PoolSpec withPartitions(int partitions) {
        return with(copy -> copy.partitions = Ranges.check("partitions", partitions, 1, 1024));
    }

    /** Sets what a thread does about losing a CAS race; by default, what suits this CPU. */
    public PoolSpec withContentionPolicy(ContentionPolicy policy) {
        return with(copy -> copy.policy = Objects.requireNonNull(policy, "policy"));
    }

    /** Substitutes a store, for tests and benchmarks that vary what users cannot. */
    PoolSpec withStore(Function<StoreSettings, Store<?>> store) {
        return with(copy -> copy.store = store);
    }

    private PoolSpec with(Consumer<Values> change) {
        Values copy = new Values(values);
        change.accept(copy);
        return new PoolSpec(algorithm, copy);
    }

    /** Returns the algorithm. */
    public Algorithm algorithm() {
        return algorithm;
    }

    /** Returns how many items may wait; {@link Integer#MAX_VALUE} if there is no limit. */
    public int capacity() {
        return values.capacity;
    }

    /** Returns how many items a SALSA chunk holds. */
    public int chunkSize() {
        return values.chunkSize;
    }

    /** Returns k-FIFO's k; its starting value if it is adaptive. */
    public int k() {
        return values.k;
    }

    /** Returns whether a controller moves k. */
    public boolean isAdaptiveK() {
        return values.adaptiveK;
    }

    /** Returns the height of CAFÉ's trees. */
    public int treeHeight() {
        return values.treeHeight;
    }

    /** Returns the number of partitions. */
    public int partitions() {
        return values.partitions;
    }

    /** Returns what a thread does about losing a CAS race. */
    public ContentionPolicy contentionPolicy() {
        return values.policy != null ? values.policy : ContentionPolicy.auto();
    }

    @SuppressWarnings("unchecked") // a new store is empty, so it suits any item type
    <E> Store<E> open(Placement placement) {
        StoreSettings settings = new StoreSettings(
                values.capacity,
                values.chunkSize,
                values.membarrier,
                values.k,
                values.adaptiveK,
                values.treeHeight,
                values.partitions,
                placement.nodes(),
                placement::distance,
                values.policy,
                placement::currentNode);
        return values.store == null ? algorithm.open(settings) : (Store<E>) values.store.apply(settings);
    }

    private List<Object> state() {
        return List.of(
                algorithm,
                capacity(),
                chunkSize(),
                values.membarrier,
                k(),
                isAdaptiveK(),
                treeHeight(),
                partitions(),
                contentionPolicy());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof PoolSpec spec && state().equals(spec.state());
    }

    @Override
    public int hashCode() {
        return state().hashCode();
    }

    @Override
    public String toString() {
        return "PoolSpec[" + algorithm
                + ", capacity=" + (capacity() == StoreSettings.UNBOUNDED ? "unbounded" : capacity())
                + ", chunkSize=" + chunkSize()
                + ", fence=" + (values.membarrier ? "membarrier" : "full")
                + ", k=" + (isAdaptiveK() ? "auto" : k())
                + ", treeHeight=" + treeHeight()
                + ", partitions=" + partitions() + "]";
    }

    /** Keeps the order tight on a few CPUs, where k gains nothing, and gives each of 64 a cache line of slots. */
    static int defaultK(int cpus) {
        return (int) Math.max(4, Math.min(1024, (long) cpus * cpus / 4));
    }

    /**
     * Each level costs a poll a mispredicted branch, so few threads are best served by low trees. Heights between 6 and
     * 10 gain little, and 10 is the tallest that an empty pool keeps.
     */
    static int defaultTreeHeight(int cpus) {
        return cpus < 4 ? 2 : cpus < 16 ? 6 : 10;
    }

    private static final class Values {
        int capacity = StoreSettings.UNBOUNDED;
        int chunkSize = 1024;
        boolean membarrier;
        int k = defaultK(Cpu.current().usableCpus());
        boolean adaptiveK;
        int treeHeight = defaultTreeHeight(Cpu.current().usableCpus());
        int partitions = 1;
        /** Null for the default, which takes a look at the CPU that SALSA does not need. */
        @Nullable
        ContentionPolicy policy;

        @Nullable
        Function<StoreSettings, Store<?>> store;

        Values() {}

        Values(Values other) {
            capacity = other.capacity;
            chunkSize = other.chunkSize;
            membarrier = other.membarrier;
            k = other.k;
            adaptiveK = other.adaptiveK;
            treeHeight = other.treeHeight;
            partitions = other.partitions;
            policy = other.policy;
            store = other.store;
        }
    }
}
