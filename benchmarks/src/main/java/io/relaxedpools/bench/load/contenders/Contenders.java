package io.relaxedpools.bench.load.contenders;

import com.conversantmedia.util.concurrent.DisruptorBlockingQueue;
import com.conversantmedia.util.concurrent.MPMCBlockingQueue;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.SpscQueue;
import io.relaxedpools.atomic.QueueLock;
import io.relaxedpools.bench.load.harness.Team;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.internal.spi.Engine;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import kotlinx.coroutines.Dispatchers;
import kotlinx.coroutines.ExecutorsKt;
import org.jboss.threads.EnhancedQueueExecutor;
import org.jctools.queues.MpmcArrayQueue;
import org.jctools.queues.MpmcUnboundedXaddArrayQueue;
import org.jctools.queues.SpscArrayQueue;

/** The peers by name, each with its best fair settings. Any other name is one of ours: see {@link Specs}. */
public final class Contenders {
    public static final String THREAD_POOL = "ThreadPoolExecutor";
    public static final String THREAD_POOL_ARRAY = "ThreadPoolExecutor-array";
    public static final String FORK_JOIN = "ForkJoinPool";
    public static final String FORK_JOIN_LIFO = "ForkJoinPool-lifo";
    public static final String ENHANCED = "EnhancedQueueExecutor";
    public static final String KOTLIN = "kotlin-default";
    public static final String LIMIT = "limit";
    public static final String VIRTUAL = "virtual-threads";
    public static final String BOOT = "boot-default";
    public static final String BOOT_VIRTUAL = "boot-virtual";
    public static final String SALSA_VIRTUAL = "salsa-virtual";

    public static final String LINKED_BLOCKING = "LinkedBlockingQueue";
    public static final String ARRAY_BLOCKING = "ArrayBlockingQueue";
    public static final String CONCURRENT_LINKED = "ConcurrentLinkedQueue";
    public static final String JCTOOLS_ARRAY = "jctools-array";
    public static final String JCTOOLS_XADD = "jctools-xadd";
    public static final String JCTOOLS_SPSC = "jctools-spsc";
    public static final String CONVERSANT_DISRUPTOR = "conversant-disruptor";
    public static final String CONVERSANT_MPMC = "conversant-mpmc";
    public static final String WS_MSQ = "ws-msq";
    public static final String SPSC = "SpscQueue";

    public static final String ATOMIC_REFERENCE = "AtomicReference";
    public static final String QUEUE_LOCK = "QueueLock";
    public static final String FAIR_LOCK = "ReentrantLock-fair";

    private static final int XADD_CHUNK = 1024;

    private Contenders() {}

    public static ExecutorService executor(String name, int workers) {
        return switch (name) {
            case THREAD_POOL -> Executors.newFixedThreadPool(workers);
            case FORK_JOIN, FORK_JOIN_LIFO ->
                new ForkJoinPool(
                        workers, ForkJoinPool.defaultForkJoinWorkerThreadFactory, null, name.equals(FORK_JOIN));
            case ENHANCED -> enhanced(workers);
            // It has a thread for each CPU, whatever the shape.
            case KOTLIN -> new PlainService(ExecutorsKt.asExecutor(Dispatchers.getDefault()), () -> {});
            case LIMIT -> SpinningWorker.start(workers);
            case VIRTUAL -> virtualThreads(workers);
            default -> relaxed(name, workers);
        };
    }

    private static RelaxedExecutor relaxed(String name, int workers) {
        RelaxedExecutor executor =
                RelaxedExecutor.builder(Specs.parse(name)).workers(workers).build();
        if (name.contains(Specs.WATCHED)) {
            Engine.behind(executor.stats()).watchWaits();
        }
        return executor;
    }

    public static void close(ExecutorService executor) throws InterruptedException {
        executor.shutdown();
        if (!executor.awaitTermination(Team.PATIENCE_NANOS, TimeUnit.NANOSECONDS)) {
            throw new IllegalStateException("did not terminate: " + executor);
        }
    }

    /** The capacity is for the queues that must have one; the others are unbounded. */
    public static Queue<Object> queue(String name, int capacity, int consumers) {
        return switch (name) {
            case WS_MSQ -> new StealingQueues(consumers);
            case LINKED_BLOCKING -> new LinkedBlockingQueue<>();
            case ARRAY_BLOCKING -> new ArrayBlockingQueue<>(capacity);
            case CONCURRENT_LINKED -> new ConcurrentLinkedQueue<>();
            case JCTOOLS_ARRAY -> new MpmcArrayQueue<>(capacity);
            case JCTOOLS_XADD -> new MpmcUnboundedXaddArrayQueue<>(XADD_CHUNK);
            case JCTOOLS_SPSC -> new SpscArrayQueue<>(capacity);
            case SPSC -> new SpscQueue<>(capacity);
            case CONVERSANT_DISRUPTOR -> new DisruptorBlockingQueue<>(capacity);
            case CONVERSANT_MPMC -> new MPMCBlockingQueue<>(capacity);
            default -> RelaxedPool.create(Specs.parse(name));
        };
    }

    /** A capacity of {@link Integer#MAX_VALUE} is none. */
    public static BlockingQueue<Object> blockingQueue(String name, int capacity) {
        return switch (name) {
            case LINKED_BLOCKING -> new LinkedBlockingQueue<>(capacity);
            case ARRAY_BLOCKING -> new ArrayBlockingQueue<>(capacity);
            case CONVERSANT_DISRUPTOR -> new DisruptorBlockingQueue<>(capacity);
            default -> RelaxedPool.create(Specs.parse(name).withCapacity(capacity));
        };
    }

    public static Lock lock(String name) {
        return name.equals(QUEUE_LOCK) ? new QueueLock() : new ReentrantLock(true);
    }

    /** Without its statistics and its queue limit, each of which costs a shared write a task. */
    private static ExecutorService enhanced(int workers) {
        System.setProperty("jboss.threads.eqe.statistics", "false");
        return new EnhancedQueueExecutor.Builder()
                .setCorePoolSize(workers)
                .setMaximumPoolSize(workers)
                .setQueueLimited(false)
                .setRegisterMBean(false)
                .build();
    }

    /** By reflection, since this module is compiled for Java 17. */
    private static ExecutorService virtualThreads(int workers) {
        int carriers = Math.min(workers, Runtime.getRuntime().availableProcessors());
        System.setProperty("jdk.virtualThreadScheduler.parallelism", Integer.toString(carriers));
        try {
            return (ExecutorService)
                    Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("virtual threads need Java 21 or later", e);
        }
    }
}
