package io.relaxedpools.executor;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.internal.wait.Parking;
import io.relaxedpools.internal.wait.WaitQueue;
import io.relaxedpools.internal.worker.DirectThreadFactory;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.RunnableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A real pool or executor, and the steps that Lincheck's threads play on it. Starting a worker hands its body to a
 * thread that plays {@link Step#WORK}, so that Lincheck schedules the workers too. A step throws if a guarantee breaks.
 */
public final class Stage {
    private static final int ANY_TURN = -1;
    private static final GroupSpec LIMIT_ONE = GroupSpec.of("limited").withConcurrency(1);
    private static final PoolSpec SPEC = PoolSpec.of(Algorithm.MS_QUEUE).withContentionPolicy(ContentionPolicy.none());

    private final Queue<Understudy> understudies = new ConcurrentLinkedQueue<>();
    private final Semaphore started = new Semaphore(0);
    private final Semaphore ran = new Semaphore(0);
    private final Semaphore blocker = new Semaphore(0);
    private final AtomicInteger count = new AtomicInteger();
    private final AtomicInteger runningKeyed = new AtomicInteger();
    private final WaitQueue waiters = new WaitQueue(() -> count.get() > 0);
    private RelaxedPool<Integer> pool;
    private RelaxedExecutor executor;
    private Future<?> future;

    public enum Step {
        POOL,
        POOL_OF_ONE,
        ONE_WORKER,
        ONE_RETIRING_WORKER,
        TWO_WORKERS,
        HAND_OFF_TO_ONE_OR_TWO,
        HAND_OFF_THAT_BLOCKS,
        ONE_PLACE_THAT_BLOCKS,

        PUT,
        TAKE,
        OFFER,
        POLL,
        HOLDS_EXACTLY_ONE,

        WORK,
        SUBMIT,
        SUBMIT_BLOCKING_TASK,
        SUBMIT_UNBLOCKING_TASK,
        SUBMIT_TASK_THAT_MUST_NOT_SEE_A_PAUSE,
        SUBMIT_FUTURE,
        KEYED_FUTURE,
        KEYED_FIRST,
        KEYED_SECOND,
        KEYED_ANY,
        TRY_KEYED,
        TWO_OUTCOMES,
        ONE_PLACE_OR_THE_CALLER,
        LIMITED,
        LIMITED_FUTURE,
        TRY_LIMITED,
        CANCEL,
        AWAIT_A_RUN,
        PAUSE,
        RESUME,
        SHRINK,
        TRY_SUBMIT,
        SHUTDOWN,
        SHUTDOWN_NOW,
        AWAIT_TERMINATION,
        ONE_OUTCOME,

        AWAIT_DEMAND,
        DEMAND_WITHOUT_SIGNAL
    }

    /** What Lincheck compares with: no step throws. */
    public static final class NothingThrows {
        public void play(Step step) {}
    }

    public void play(Step step) throws InterruptedException {
        switch (step) {
            case POOL -> pool = RelaxedPool.create(SPEC);
            case POOL_OF_ONE -> pool = RelaxedPool.create(SPEC.withCapacity(1));
            case ONE_WORKER -> executor = workers(SPEC, 1).build();
            case ONE_RETIRING_WORKER ->
                executor = workers(SPEC, 1)
                        .allowCoreTimeout(true)
                        .keepAlive(Duration.ZERO)
                        .build();
            case TWO_WORKERS -> executor = workers(SPEC, 2).build();
            case HAND_OFF_TO_ONE_OR_TWO ->
                executor = workers(SPEC.withCapacity(0), 1).maxWorkers(2).build();
            case HAND_OFF_THAT_BLOCKS ->
                executor = workers(SPEC.withCapacity(0), 1)
                        .overload(Overload.BLOCK)
                        .build();
            case ONE_PLACE_THAT_BLOCKS ->
                executor = workers(SPEC.withCapacity(1), 1)
                        .overload(Overload.BLOCK)
                        .build();
            case PUT -> pool.put(1);
            case TAKE -> pool.take();
            case OFFER -> count.addAndGet(pool.offer(1) ? 1 : 0);
            case POLL -> count.addAndGet(pool.poll() != null ? -1 : 0);
            case HOLDS_EXACTLY_ONE -> require(count.get() == 1 && !pool.offer(1) && pool.size() == 1);
            case WORK -> work();
            case SUBMIT -> executor.execute(ran::release);
            case SUBMIT_BLOCKING_TASK -> executor.execute(this::block);
            case SUBMIT_UNBLOCKING_TASK -> executor.execute(blocker::release);
            case SUBMIT_TASK_THAT_MUST_NOT_SEE_A_PAUSE ->
                executor.execute(() -> ran.release(executor.isPaused() ? 0 : 1));
            case SUBMIT_FUTURE -> future = executor.submit(() -> {});
            case KEYED_FUTURE -> {
                RunnableFuture<?> keyed = executor.newTaskFor(() -> 1);
                future = keyed;
                executor.forKey(1).execute(keyed);
            }
            case KEYED_FIRST -> executor.forKey(1).execute(() -> runKeyed(0));
            case KEYED_SECOND -> executor.forKey(1).execute(() -> runKeyed(1));
            case KEYED_ANY -> executor.forKey(1).execute(() -> runKeyed(ANY_TURN));
            case TRY_KEYED -> trySubmit(executor.forKey(1));
            case TWO_OUTCOMES -> require(count.get() == 2 && executor.stats().size() == 0);
            case ONE_PLACE_OR_THE_CALLER ->
                executor = workers(SPEC.withCapacity(0), 1)
                        .overload(Overload.CALLER_RUNS)
                        .build();
            case LIMITED -> limited().forTenant(1).execute(() -> runKeyed(ANY_TURN));
            case LIMITED_FUTURE -> future = limited().forKey(1).submit(() -> 1);
            case TRY_LIMITED -> trySubmit(limited());
            case CANCEL -> future.cancel(false);
            case AWAIT_A_RUN -> ran.acquire();
            case PAUSE -> executor.pause();
            case RESUME -> executor.resume();
            case SHRINK -> executor.resize(1, 1);
            case TRY_SUBMIT -> trySubmit(executor);
            case SHUTDOWN -> executor.shutdown();
            case SHUTDOWN_NOW -> count.addAndGet(executor.shutdownNow().size());
            case AWAIT_TERMINATION -> {
                require(executor.awaitTermination(Parking.FOREVER, TimeUnit.NANOSECONDS));
                started.release(2);
            }
            case ONE_OUTCOME -> require(count.get() == 1 && executor.stats().size() == 0);
            case AWAIT_DEMAND -> waiters.retry(() -> count.get() > 0 ? step : null, Parking.FOREVER);
            case DEMAND_WITHOUT_SIGNAL -> count.incrementAndGet();
        }
    }

    private RelaxedExecutorBuilder workers(PoolSpec spec, int workers) {
        return RelaxedExecutor.builder(spec)
                .workers(workers)
                .allowCoreTimeout(false)
                .timerThreadFactory(Understudy::new)
                .threadFactory((DirectThreadFactory) this::newUnderstudy);
    }

    private TaskGroup limited() {
        return executor.group(LIMIT_ONE);
    }

    private Thread newUnderstudy(Runnable body) {
        Understudy understudy = new Understudy(body);
        understudies.add(understudy);
        started.release();
        return understudy;
    }

    private void work() {
        while (true) {
            started.acquireUninterruptibly();
            Understudy understudy = understudies.poll();
            if (understudy == null) {
                return;
            }
            while (!understudy.begun) {
                Thread.onSpinWait();
            }
            understudy.body.run();
            Thread.interrupted();
        }
    }

    private void block() {
        blocker.acquireUninterruptibly();
        ran.release();
    }

    /** Signals only if it ran alone and in its turn, so that anything else is a hang. */
    private void runKeyed(int turn) {
        boolean alone = runningKeyed.incrementAndGet() == 1;
        int before = count.getAndIncrement();
        alone &= runningKeyed.decrementAndGet() == 0;
        ran.release(alone && (turn == ANY_TURN || turn == before) ? 1 : 0);
    }

    private void trySubmit(Executor target) {
        try {
            target.execute(count::incrementAndGet);
        } catch (RejectedExecutionException e) {
            count.incrementAndGet();
        }
    }

    /** Lincheck would explore an assertion library too. */
    private static void require(boolean condition) {
        if (!condition) {
            throw new IllegalStateException("a guarantee is broken");
        }
    }

    /** Started in code that Lincheck ignores, or it would wait for a thread that never runs. */
    static final class Understudy extends Thread {
        private final Runnable body;
        private volatile boolean begun;

        Understudy(Runnable body) {
            super("understudy");
            this.body = body;
        }

        @Override
        @SuppressWarnings("UnsynchronizedOverridesSynchronized")
        public void start() {
            begun = true;
        }

        @Override
        public void interrupt() {}
    }
}
