package io.relaxedpools.faults;

import static io.relaxedpools.Concurrently.PATIENCE;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.executor.RelaxedExecutorBuilder;
import io.relaxedpools.faults.Ledger.Consumer;
import io.relaxedpools.internal.spi.Engine;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Long-lived executors and queues of one kind, put through short episodes of load and faults. Each episode ends with
 * the submitters gone and nothing else touching the pool, so no later call can cover up a lost wake-up.
 */
final class Rig {
    @SuppressWarnings("UnnecessaryLambda") // known by its identity
    private static final Runnable END = () -> {};

    /** On more than two CPUs, a first capacity this large is counted in stripes. */
    private static final int STRIPED = 4096;

    private static final int[] CAPACITIES = {0, 1, 100, 10_000, Integer.MAX_VALUE};
    private static final List<Integer> KEY_COUNTS = List.of(1, 3, 16, 1000);

    private final Logger logger = Logger.getLogger(RelaxedExecutor.class.getName());
    private final PoolSpec spec;
    private final SplittableRandom random;
    private final Crew crew = new Crew();
    private final Map<Staffing, List<RelaxedExecutor>> executors = new EnumMap<>(Staffing.class);
    /** Those that get groups. */
    private final Set<RelaxedExecutor> shared = new HashSet<>();

    private final List<RelaxedPool<Runnable>> queues;
    private final Semaphore unblock = new Semaphore(0);
    private int blockers;
    private long tasks;
    private long keyedTasks;
    private long groupedTasks;
    private long timeouts;
    private String episode = "no episode";

    /** An executor under load. The rig's own thread reaches the keys through {@code source}. */
    private record Scene(
            RelaxedExecutor executor,
            Staffing staffing,
            Load load,
            Keys keys,
            Keys.Source source,
            @Nullable Groups groups) {}

    Rig(PoolSpec spec, long seed) {
        this.spec = spec;
        this.random = new SplittableRandom(seed);
        for (Staffing staffing : Staffing.available()) {
            List<RelaxedExecutor> made = new ArrayList<>();
            for (boolean withGroups : new boolean[] {false, true}) {
                made.add(executor(staffing, Overload.REJECT, Duration.ofMillis(2), withGroups));
                made.add(executor(staffing, Overload.BLOCK, Duration.ofNanos(200_000), withGroups));
                made.add(executor(staffing, Overload.CALLER_RUNS, Duration.ofDays(1), withGroups));
            }
            executors.put(staffing, made);
        }
        this.queues = List.of(
                RelaxedPool.create(spec),
                RelaxedPool.create(spec.withCapacity(64)),
                RelaxedPool.create(spec.withCapacity(STRIPED)));
        // Every planned outage would log a warning.
        logger.setLevel(Level.OFF);
    }

    private RelaxedExecutor executor(Staffing staffing, Overload overload, Duration keepAlive, boolean withGroups) {
        // An executor that is built with a capacity keeps count in another way.
        RelaxedExecutorBuilder builder = crew.staff(
                        RelaxedExecutor.builder(overload == Overload.BLOCK ? spec.withCapacity(STRIPED) : spec),
                        staffing)
                .overload(overload)
                .blockTimeout(Duration.ofDays(1))
                .keepAlive(keepAlive);
        RelaxedExecutor executor = (withGroups && random.nextBoolean() ? builder.fair() : builder).build();
        if (random.nextBoolean()) {
            Engine.behind(executor.stats()).watchWaits();
        }
        if (withGroups) {
            shared.add(executor);
        }
        return executor;
    }

    /** Returns how many tasks have gone through a pool to a worker or consumer. */
    long tasks() {
        return tasks;
    }

    long keyedTasks() {
        return keyedTasks;
    }

    long groupedTasks() {
        return groupedTasks;
    }

    /** Returns how many tasks ran out of time. */
    long timeouts() {
        return timeouts;
    }

    /** Picks among the kinds of worker that can suffer all of the faults, and a fixed number most often. */
    private Staffing staffingFor(List<Fault> faults) {
        Staffing any = pick(Staffing.available());
        return random.nextInt(4) != 0 && faults.stream().allMatch(any::allows) ? any : Staffing.FIXED;
    }

    /** Starts submitters of which none, some or all use keys. */
    private Scene start(RelaxedExecutor executor, Staffing staffing) {
        int keyCount = pick(KEY_COUNTS);
        int keyedHalves = random.nextInt(3);
        episode += ", " + staffing + " workers, " + 50 * keyedHalves + "% of submitters on " + keyCount + " keys";
        Groups groups = shared.contains(executor) ? new Groups(executor, random) : null;
        episode += groups == null ? "" : ", in groups";
        Keys keys = new Keys(groups == null ? executor::forKey : groups::way, keyCount);
        Load load = new Load(
                groups == null ? executor : groups.way(null),
                random,
                Load.anyShift(random),
                () -> random.nextInt(2) < keyedHalves ? keys.newSource(random.split()) : null);
        return new Scene(executor, staffing, load, keys, keys.newSource(random.split()), groups);
    }

    void executorEpisode(List<Fault> faults, Duration length) throws Exception {
        executorEpisode(staffingFor(faults), faults, length);
    }

    void executorEpisode(Staffing staffing, List<Fault> faults, Duration length) throws Exception {
        List<RelaxedExecutor> choices = Objects.requireNonNull(executors.get(staffing));
        RelaxedExecutor executor = pick(choices);
        episode = faults + " on executor " + choices.indexOf(executor);
        resize(executor, staffing);
        executor.setCapacity(random.nextInt(3) == 0 ? anyCapacity() : Integer.MAX_VALUE);
        long before = executor.stats().completed();
        run(start(executor, staffing), before, faults, length);
    }

    /** An episode that begins without the things that slow a stream down: keys, a capacity and submitters that wait. */
    void streamEpisode(List<Fault> faults, Duration length) throws Exception {
        RelaxedExecutor executor = pick(Objects.requireNonNull(executors.get(Staffing.FIXED)).stream()
                .filter(one -> !shared.contains(one))
                .toList());
        episode = faults + " on a stream";
        resize(executor, Staffing.FIXED);
        executor.setCapacity(Integer.MAX_VALUE);
        long before = executor.stats().completed();
        Keys keys = new Keys(executor::forKey, 1);
        Load load = new Load(executor, random, Load.STREAM, () -> null);
        run(
                new Scene(executor, Staffing.FIXED, load, keys, keys.newSource(random.split()), null),
                before,
                faults,
                length);
    }

    /** @param before how many tasks the executor had completed before the scene's submitters started */
    private void run(Scene scene, long before, List<Fault> faults, Duration length) throws Exception {
        RelaxedExecutor executor = scene.executor();
        Load load = scene.load();
        Interruptions interruptions = new Interruptions(executor, load, scene.source(), scene.groups(), random.split());
        long start = System.nanoTime();
        do {
            inflict(pick(faults), scene, interruptions);
            nap();
            readWaits(executor);
        } while (System.nanoTime() - start < length.toNanos());
        load.stop();
        load.audit();
        unblock.release(blockers);
        blockers = 0;
        require(executor.awaitQuiescence(PATIENCE), "no quiescence");
        unblock.drainPermits();
        require(load.startedInterrupted() == 0, "a task started with an interrupt flag");
        Interruptions.Tally tally = interruptions.audit();
        tasks += tally.ranOnWorkers();
        timeouts += tally.timedOut();
        // A cancelled task is counted if a worker took it before it could be removed.
        long surplus = executor.stats().completed() - before - settle(scene) - tally.ranOnWorkers();
        require(surplus >= 0 && surplus <= tally.neverRan(), "the count of completed tasks is off by " + surplus);
        require(executor.stats().size() == 0, "the size is not 0 at rest");
        require(executor.stats().remainingCapacity() == executor.spec().capacity(), "capacity has leaked");
        require(readWaits(executor) == 0, "something seems to wait at rest");
    }

    /** Reads what the endpoint reads, which takes no lock. Returns 0 only if none of it shows a waiting task. */
    private static long readWaits(RelaxedExecutor executor) {
        Engine engine = Engine.behind(executor.stats());
        return engine.oldestWaitNanos()
                + engine.deepestKeys(5).size()
                + engine.deepestTenants(5).size();
    }

    private void inflict(Fault fault, Scene scene, Interruptions interruptions) throws InterruptedException {
        RelaxedExecutor executor = scene.executor();
        Load load = scene.load();
        switch (fault) {
            case RESIZE -> resize(executor, scene.staffing());
            case PAUSE -> {
                executor.pause();
                nap();
                executor.resume();
            }
            case SET_CAPACITY -> executor.setCapacity(anyCapacity());
            case SET_K -> executor.setK(1 << random.nextInt(10));
            case SET_GROUPS -> {
                if (scene.groups() != null) {
                    scene.groups().change(random);
                }
            }
            case BLOCKED_TASKS -> {
                if (blockers < 3) {
                    blockers++;
                    resize(executor, scene.staffing());
                    Executor ownKey = new Keys(executor::forKey, 1).newSource(random.split())::submit;
                    submitThen(
                            load,
                            random.nextBoolean() ? ownKey : task -> Load.submit(executor, task),
                            unblock::acquireUninterruptibly);
                }
            }
            case FAILING_TASKS ->
                submitThen(load, random.nextBoolean() ? scene.source()::submit : load::submit, () -> {
                    Thread.currentThread().interrupt();
                    throw new Error(Crew.PLANNED);
                });
            case SLOW_KEYS -> {
                long nanos = random.nextLong(2_000_000);
                submitThen(load, scene.source()::submit, () -> LockSupport.parkNanos(nanos));
            }
            case CANCELLED_TASKS -> interruptions.cancelSome();
            case TIMED_TASKS -> interruptions.timeSome();
            case FAILING_THREAD_STARTS -> {
                crew.setOutage(true);
                resize(executor, scene.staffing());
                nap();
                crew.setOutage(false);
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

    private static void submitThen(Load load, Executor way, Runnable onAWorker) {
        Runnable task = load.extras.next();
        way.execute(() -> {
            task.run();
            if (Consumer.isCurrent()) {
                onAWorker.run();
            }
        });
    }

    private void resize(RelaxedExecutor executor, Staffing staffing) {
        if (staffing.allows(Fault.RESIZE)) {
            int workers = blockers + 1 + random.nextInt(6);
            executor.resize(workers, workers + 4 * random.nextInt(2));
        }
    }

    private void freezeAnyone(Load load) {
        if (Threads.CAN_FREEZE) {
            List<Thread> threads = new ArrayList<>(load.threads());
            threads.addAll(crew.living());
            Thread victim = pick(threads);
            long nanos = random.nextLong(3_000_000);
            Threads.freeze(victim);
            LockSupport.parkNanos(nanos);
            Threads.thaw(victim);
        }
    }

    /** Shuts a new executor down, gently or not, in the face of its submitters. */
    void shutdownEpisode() throws Exception {
        Staffing staffing = staffingFor(List.of());
        Overload overload = pick(List.of(Overload.values()));
        RelaxedExecutor executor =
                executor(staffing, overload, Duration.ofMillis(random.nextInt(2)), random.nextBoolean());
        resize(executor, staffing);
        executor.setCapacity(anyCapacity());
        boolean now = random.nextBoolean();
        episode = (now ? "shutdownNow" : "shutdown") + " under " + overload + " at capacity "
                + executor.spec().capacity();
        Scene scene = start(executor, staffing);
        shared.remove(executor);
        nap();
        Runnable checkHandedBack = () -> {};
        if (now) {
            checkHandedBack = Keys.runHandedBack(
                    executor.shutdownNow().stream().map(Groups::open).toList());
        } else {
            executor.shutdown();
        }
        scene.load().stop();
        require(executor.awaitTermination(PATIENCE.toSeconds(), TimeUnit.SECONDS), "no termination");
        checkHandedBack.run();
        require(executor.stats().completed() == settle(scene), "the count of completed tasks is wrong");
    }

    /** Producers put and consumers take, while a third party removes, drains and freezes. */
    void queueEpisode(Duration length) throws Exception {
        episode = "a queue";
        RelaxedPool<Runnable> queue = pick(queues);
        List<Thread> takers = new ArrayList<>();
        for (int i = random.nextInt(4); i >= 0; i--) {
            takers.add(crew.newConsumer(() -> consume(queue)));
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

    private long settle(Scene scene) {
        keyedTasks += scene.keys().audit();
        if (scene.groups() != null) {
            scene.groups().audit();
            groupedTasks += scene.load().audit();
        }
        return settle(scene.load());
    }

    /** The last audit, once no thread can run a task again. */
    private long settle(Load load) {
        crew.audit();
        long consumed = load.audit();
        tasks += consumed;
        return consumed;
    }

    void end() throws InterruptedException {
        logger.setLevel(null);
        crew.end();
        for (RelaxedExecutor executor :
                executors.values().stream().flatMap(List::stream).toList()) {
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
        return episode + "; " + executors;
    }
}
