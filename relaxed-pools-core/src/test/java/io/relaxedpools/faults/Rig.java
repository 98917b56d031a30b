package io.relaxedpools.faults;

import static io.relaxedpools.Concurrently.PATIENCE;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.faults.Ledger.Consumer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * Long-lived executors and queues of one kind, put through short episodes of load and faults. Each episode ends with
 * the submitters gone and nothing else touching the pool, so no later call can cover up a lost wake-up.
 */
final class Rig {
    private static final String PLANNED = "planned";

    @SuppressWarnings("UnnecessaryLambda") // known by its identity
    private static final Runnable END = () -> {};

    private static final int[] CAPACITIES = {0, 1, 100, 10_000, Integer.MAX_VALUE};

    private final Logger logger = Logger.getLogger(RelaxedExecutor.class.getName());
    private final PoolSpec spec;
    private final SplittableRandom random;
    private final List<RelaxedExecutor> executors;
    private final List<RelaxedPool<Runnable>> queues;
    private final Set<Thread> consumers = ConcurrentHashMap.newKeySet();
    private final Queue<Throwable> uncaught = new ConcurrentLinkedQueue<>();
    private final Semaphore unblock = new Semaphore(0);
    private volatile boolean outage;
    private int blockers;
    private long tasks;

    Rig(PoolSpec spec, long seed) {
        this.spec = spec;
        this.random = new SplittableRandom(seed);
        this.executors = List.of(
                executor(Overload.REJECT, Duration.ofMillis(2)),
                executor(Overload.BLOCK, Duration.ofNanos(200_000)),
                executor(Overload.CALLER_RUNS, Duration.ofDays(1)));
        this.queues = List.of(RelaxedPool.create(spec), RelaxedPool.create(spec.withCapacity(64)));
        // Every planned outage would log a warning.
        logger.setLevel(Level.OFF);
    }

    private RelaxedExecutor executor(Overload overload, Duration keepAlive) {
        // An executor that is built with a capacity keeps count in another way.
        return RelaxedExecutor.builder(overload == Overload.BLOCK ? spec.withCapacity(1) : spec)
                .overload(overload)
                .blockTimeout(Duration.ofDays(1))
                .keepAlive(keepAlive)
                .threadFactory(this::newConsumer)
                .build();
    }

    private Thread newConsumer(Runnable body) {
        if (outage) {
            throw new OutOfMemoryError("unable to create native thread");
        }
        Thread thread = new Consumer(() -> {
            consumers.add(Thread.currentThread());
            try {
                body.run();
            } finally {
                consumers.remove(Thread.currentThread());
            }
        });
        thread.setUncaughtExceptionHandler((unused, failure) -> {
            if (!PLANNED.equals(failure.getMessage())) {
                uncaught.add(failure);
            }
        });
        return thread;
    }

    /** Returns how many tasks have gone through a pool to a worker or consumer. */
    long tasks() {
        return tasks;
    }

    void executorEpisode(List<Fault> faults, Duration length) throws Exception {
        RelaxedExecutor executor = pick(executors);
        resize(executor);
        executor.setCapacity(random.nextInt(3) == 0 ? anyCapacity() : Integer.MAX_VALUE);
        long before = executor.stats().completed();
        Load load = new Load(executor, random);
        long start = System.nanoTime();
        do {
            inflict(pick(faults), executor, load);
            nap();
        } while (System.nanoTime() - start < length.toNanos());
        load.stop();
        load.audit();
        unblock.release(blockers);
        blockers = 0;
        require(executor.awaitQuiescence(PATIENCE), "no quiescence");
        unblock.drainPermits();
        require(load.startedInterrupted() == 0, "a task started with an interrupt flag");
        require(executor.stats().completed() - before == settle(load), "the count of completed tasks is wrong");
        require(executor.stats().size() == 0, "the size is not 0 at rest");
        require(executor.stats().remainingCapacity() == executor.spec().capacity(), "capacity has leaked");
    }

    private void inflict(Fault fault, RelaxedExecutor executor, Load load) throws InterruptedException {
        switch (fault) {
            case RESIZE -> resize(executor);
            case PAUSE -> {
                executor.pause();
                nap();
                executor.resume();
            }
            case SET_CAPACITY -> executor.setCapacity(anyCapacity());
            case SET_K -> executor.setK(1 << random.nextInt(10));
            case BLOCKED_TASKS -> {
                if (blockers < 3) {
                    blockers++;
                    resize(executor);
                    submitThen(load, unblock::acquireUninterruptibly);
                }
            }
            case FAILING_TASKS ->
                submitThen(load, () -> {
                    Thread.currentThread().interrupt();
                    throw new Error(PLANNED);
                });
            case FAILING_THREAD_STARTS -> {
                outage = true;
                resize(executor);
                nap();
                outage = false;
            }
            case ONE_SHOT_SUBMITTERS -> {
                Runnable[] submits = new Runnable[Threads.HAS_VIRTUAL ? 100 : 4];
                Arrays.setAll(submits, i -> {
                    Runnable task = load.extras.next();
                    return (Runnable) () -> load.submit(task);
                });
                Threads.once(submits);
            }
            case FROZEN_THREADS -> freezeAnyone(load);
        }
    }

    private static void submitThen(Load load, Runnable onAWorker) {
        Runnable task = load.extras.next();
        load.submit(() -> {
            task.run();
            if (Consumer.isCurrent()) {
                onAWorker.run();
            }
        });
    }

    private void resize(RelaxedExecutor executor) {
        int workers = blockers + 1 + random.nextInt(6);
        executor.resize(workers, workers + 4 * random.nextInt(2));
    }

    private void freezeAnyone(Load load) {
        if (Threads.CAN_FREEZE) {
            List<Thread> threads = new ArrayList<>(load.threads());
            threads.addAll(consumers);
            Thread victim = pick(threads);
            long nanos = random.nextLong(3_000_000);
            Threads.freeze(victim);
            LockSupport.parkNanos(nanos);
            Threads.thaw(victim);
        }
    }

    /** Shuts a new executor down, gently or not, in the face of its submitters. */
    void shutdownEpisode() throws Exception {
        RelaxedExecutor executor = executor(pick(List.of(Overload.values())), Duration.ofMillis(random.nextInt(2)));
        resize(executor);
        executor.setCapacity(anyCapacity());
        Load load = new Load(executor, random);
        nap();
        if (random.nextBoolean()) {
            executor.shutdownNow().forEach(Runnable::run);
        } else {
            executor.shutdown();
        }
        load.stop();
        require(executor.awaitTermination(PATIENCE.toSeconds(), TimeUnit.SECONDS), "no termination");
        require(executor.stats().completed() == settle(load), "the count of completed tasks is wrong");
    }

    /** Producers put and consumers take, while a third party removes, drains and freezes. */
    void queueEpisode(Duration length) throws Exception {
        RelaxedPool<Runnable> queue = pick(queues);
        List<Thread> takers = new ArrayList<>();
        for (int i = random.nextInt(4); i >= 0; i--) {
            takers.add(newConsumer(() -> consume(queue)));
        }
        takers.forEach(Thread::start);
        Load load = new Load(task -> put(queue, task), random);
        long start = System.nanoTime();
        do {
            List<Runnable> taken = new ArrayList<>();
            Runnable seen = queue.peek();
            if (seen != null && queue.remove(seen)) {
                taken.add(seen);
            }
            queue.drainTo(taken, 3);
            taken.forEach(Runnable::run);
            freezeAnyone(load);
            nap();
        } while (System.nanoTime() - start < length.toNanos());
        load.stop();
        load.audit();
        takers.forEach(taker -> put(queue, END));
        for (Thread taker : takers) {
            taker.join(PATIENCE.toMillis());
            require(!taker.isAlive(), "a consumer was not woken");
        }
        settle(load);
        require(queue.isEmpty(), "the queue is not empty at rest");
    }

    private static void put(RelaxedPool<Runnable> queue, Runnable task) {
        try {
            queue.put(task);
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    private static void consume(RelaxedPool<Runnable> queue) {
        try {
            for (Runnable task = queue.take(); task != END; task = queue.take()) {
                task.run();
            }
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    /** The last audit, once no thread can run a task again. */
    private long settle(Load load) {
        if (!uncaught.isEmpty()) {
            throw new AssertionError("a worker or consumer died", uncaught.peek());
        }
        long consumed = load.audit();
        tasks += consumed;
        return consumed;
    }

    void end() throws InterruptedException {
        logger.setLevel(null);
        for (RelaxedExecutor executor : executors) {
            require(executor.shutdownNow().isEmpty(), "tasks were left over");
            require(executor.awaitTermination(PATIENCE.toSeconds(), TimeUnit.SECONDS), "no termination");
        }
    }

    private int anyCapacity() {
        return CAPACITIES[random.nextInt(CAPACITIES.length)];
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** Spreads the faults over time; nothing depends on its length. */
    private void nap() {
        LockSupport.parkNanos(random.nextLong(2_000_000));
    }

    private void require(boolean condition, String complaint) {
        if (!condition) {
            throw new AssertionError(complaint + ": " + this);
        }
    }

    @Override
    public String toString() {
        return executors.toString();
    }
}
