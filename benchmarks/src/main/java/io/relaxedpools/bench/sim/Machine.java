package io.relaxedpools.bench.sim;

import io.relaxedpools.bench.agent.Probe;
import io.relaxedpools.bench.agent.Site;
import io.relaxedpools.bench.sim.Heap.Block;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Up to 64 simulated cores. Each thread that simulated code starts gets the next, and core i is on socket i modulo the
 * number of sockets. Only code that the agent has rewritten takes time, so a load keeps its own accounts for free.
 */
public final class Machine extends Probe {
    /** What a JVM needs to run a machine, beside the agent. */
    public static final List<String> JVM_OPTIONS = List.of(
            "--add-exports=java.base/jdk.internal.vm=ALL-UNNAMED",
            "--add-exports=java.base/jdk.internal.vm.annotation=ALL-UNNAMED",
            "--add-opens=java.base/java.lang=ALL-UNNAMED",
            "--add-opens=java.base/java.util.concurrent=ALL-UNNAMED",
            "-Djol.skipHotspotSAAttach=true",
            "-Djol.skipDynamicAttach=true",
            "-Djol.skipInstallAttach=true",
            "-Djol.magicFieldOffset=true");

    private final Scheduler scheduler = new Scheduler(this::watch);
    private final Heap heap = new Heap();
    private final Coherence coherence;
    private final Predicate<Thread> needsCore;
    private final Map<String, Block> statics = new HashMap<>();

    private @Nullable Field[] fields = new Field[0];
    private int usedCores;

    /** A site's field. A static one has its own block. */
    private record Field(long offset, int access, @Nullable Block own) {}

    /**
     * A thread that needs no core, as it nearly always sleeps, shares the first.
     *
     * @param transferNanos what a line takes between any two cores; 0 for the model's own prices
     */
    public Machine(int sockets, double transferNanos, long seed, Predicate<Thread> needsCore) {
        if (Probe.class.getClassLoader() != null) {
            throw new IllegalStateException("a simulation needs -javaagent:benchmarks.jar=simulate");
        }
        this.needsCore = needsCore;
        coherence = new Coherence(scheduler, sockets, transferNanos, new SplittableRandom(seed));
        Continuations.seedThreads(seed);
    }

    /** Runs the driver on the first core, beside whatever threads it starts, until it returns. */
    public void run(Runnable driver) {
        scheduler.runUntilEndOf(scheduler.start(new Thread(driver, "driver"), 0, 0));
    }

    /** Returns the calling thread's virtual time in nanoseconds. */
    public double now() {
        return scheduler.current.now;
    }

    /** Returns the calling thread's core. */
    public int core() {
        return scheduler.current.core;
    }

    /** Lets time pass for the calling thread, and returns when the others have caught up. */
    public void work(double nanos) {
        watch(null);
        scheduler.current.now += nanos;
        coherence.resynchronize();
        watch(Thread.currentThread());
    }

    /** Charges the calling thread for making a small object, and returns its line. */
    public Line allocate(int bytes) {
        watch(null);
        Line line = heap.take(bytes, scheduler.current.core);
        scheduler.current.now += Costs.NEW_LINE * bytes / Line.BYTES;
        coherence.access(line, WRITE, null, 0);
        watch(Thread.currentThread());
        return line;
    }

    /** Charges the calling thread for reading an object from {@link #allocate}. */
    public void read(Line line) {
        watch(null);
        coherence.access(line, READ, null, 0);
        watch(Thread.currentThread());
    }

    /** Returns the nanoseconds that all threads together have spent on their cores. */
    public double cpuTime() {
        return scheduler.awake();
    }

    /** Returns the transfers since the last call. */
    public Transfers takeTransfers() {
        return coherence.takeTransfers();
    }

    @Override
    protected void onField(@Nullable Object target, int site) {
        Field field = fieldOf(target, site);
        Block block = target != null ? blockOf(target) : field.own();
        if (block != null) {
            coherence.access(block.lineAt(field.offset()), field.access(), block, field.offset());
        }
    }

    private Field fieldOf(@Nullable Object target, int number) {
        Field known = number < fields.length ? fields[number] : null;
        return known != null ? known : resolve(target, number);
    }

    private Field resolve(@Nullable Object target, int number) {
        Site site = Site.of(number);
        String name = Layout.label(site.owner(), site.field());
        Field field = target != null
                ? new Field(Layout.of(target).offsetOf(site.owner(), site.field()), site.access(), null)
                : new Field(0, site.access(), statics.computeIfAbsent(name, this::placeStatic));
        if (number >= fields.length) {
            fields = Arrays.copyOf(fields, 2 * number + 1);
        }
        fields[number] = field;
        return field;
    }

    private Block placeStatic(String name) {
        Block block = heap.placeApart(new byte[0], scheduler.current.core);
        block.holder = name;
        return block;
    }

    @Override
    protected void onElement(Object array, int index, int access) {
        Block block = blockOf(array);
        long offset = block.layout.offsetOf(index);
        // The bounds check reads the header.
        if (!block.lines[0].allows(1L << scheduler.current.core, false)) {
            coherence.access(block.lines[0], READ, block, 0);
        }
        coherence.access(block.lineAt(offset), access, block, offset);
    }

    @Override
    protected void onOffset(Object target, long offset, int access) {
        Block block = blockOf(target);
        coherence.access(block.lineAt(offset), access, block, offset);
    }

    /** An object from code that is not rewritten is placed when it is first used. */
    private Block blockOf(Object object) {
        Block known = heap.find(object);
        return known != null ? known : heap.placeApart(object, scheduler.current.core);
    }

    @Override
    protected void onAllocation(Object object) {
        // Each constructor of a class's hierarchy reports it.
        if (heap.find(object) == null) {
            Block block = heap.place(object, scheduler.current.core);
            scheduler.current.now += Costs.NEW_LINE * block.layout.sizeOf(object) / Line.BYTES;
            coherence.access(block.lines[0], WRITE, block, 0);
        }
    }

    @Override
    protected void onHeld(Object object, int site) {
        Block block = heap.find(object);
        if (block != null && block.holder == null) {
            block.holder = Layout.label(Site.of(site).owner(), Site.of(site).field());
        }
    }

    @Override
    protected void onMonitor(Object monitor) {
        // A synchronized method is inside already; a block is about to enter.
        if (!scheduler.holdsMonitor() && Thread.holdsLock(monitor)) {
            scheduler.current.monitor = monitor;
        }
        onOffset(monitor, 0, ATOMIC);
        if (!scheduler.holdsMonitor()) {
            scheduler.current.monitor = monitor;
        }
    }

    @Override
    protected void onEvent(int event) {
        switch (event) {
            case FENCE -> coherence.fence();
            case SPIN -> scheduler.current.now += Costs.SPIN;
            case YIELD -> scheduler.current.now += Costs.YIELD;
            default -> {
                scheduler.awaitTurn();
                scheduler.interruptOthers(Costs.MEMBARRIER_INTERRUPT);
                scheduler.current.now += Costs.MEMBARRIER;
            }
        }
    }

    @Override
    protected long onClock() {
        scheduler.current.now += Costs.CLOCK;
        return (long) scheduler.current.now;
    }

    @Override
    protected void onPark(long nanos) {
        scheduler.park(nanos);
        coherence.resynchronize();
    }

    @Override
    protected void onUnpark(Object thread) {
        scheduler.unpark(thread);
        coherence.resynchronize();
    }

    @Override
    protected void onStart(Thread thread) {
        scheduler.start(thread, needsCore.test(thread) ? usedCores++ % Long.SIZE : 0, scheduler.current.now);
        coherence.resynchronize();
    }
}
