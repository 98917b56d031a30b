package io.relaxedpools.faults;

import static io.relaxedpools.Concurrently.PATIENCE;

import io.relaxedpools.Concurrently;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.faults.Ledger.Consumer;
import io.relaxedpools.internal.executor.CancellableTask;
import io.relaxedpools.internal.executor.Deadlines;
import io.relaxedpools.internal.executor.ExecutorAccess;
import io.relaxedpools.internal.executor.StoppableRun;
import io.relaxedpools.internal.executor.TaskFuture;
import io.relaxedpools.internal.executor.WorkerPool;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The cancelled and timed tasks of one episode, with and without keys. Each must run at most once and have exactly one
 * outcome. Each is followed by a bystander, which lingers and must see no interrupt.
 */
final class Interruptions {
    private static final int BURST = 16;
    private static final long MOST_WORK_NANOS = 50_000;
    private static final long MOST_TIMEOUT_NANOS = 500_000;

    private final RelaxedExecutor executor;
    private final WorkerPool pool;
    private final Deadlines deadlines;
    private final Load load;
    private final Keys.Source source;
    private final SplittableRandom random;
    private final List<Attempt> attempts = new ArrayList<>();
    private final AtomicInteger pendingTimers = new AtomicInteger();
    private final AtomicInteger timedOut = new AtomicInteger();
    private final AtomicReference<@Nullable String> complaint = new AtomicReference<>();

    /** @param neverRan the tasks that were accepted, and stopped before they began */
    record Tally(long ranOnWorkers, long neverRan, long timedOut) {}

    Interruptions(
            RelaxedExecutor executor, Deadlines deadlines, Load load, Keys.Source source, SplittableRandom random) {
        this.executor = executor;
        this.pool = ExecutorAccess.poolOf(executor);
        this.deadlines = deadlines;
        this.load = load;
        this.source = source;
        this.random = random;
    }

    /** Submits futures, and cancels most of them a moment later. */
    void cancelSome() {
        for (int i = 0; i < BURST; i++) {
            Attempt attempt = new Attempt(linger());
            TaskFuture<Object> future = new TaskFuture<>(Executors.callable(attempt.body), pool) {
                @Override
                protected void done() {
                    attempt.outcomes.incrementAndGet();
                    super.done();
                }
            };
            attempt.submit(future);
            linger().run();
            if (attempt.rejected || random.nextInt(4) != 0) {
                attempt.mayNotRun = future.cancel(random.nextBoolean());
            }
        }
    }

    /** Submits tasks with a timeout, some of which only an interrupt ends, and cancels a few as well. */
    void timeSome() {
        for (int i = 0; i < BURST; i++) {
            Attempt attempt = new Attempt(random.nextInt(4) == 0 ? this::awaitInterrupt : linger());
            Timed timed = new Timed(attempt);
            pendingTimers.incrementAndGet();
            // Never withdrawn, so that it also meets tasks that have ended.
            var unused = deadlines.after(random.nextLong(MOST_TIMEOUT_NANOS), timed::timeOut);
            attempt.submit(timed);
            if (random.nextInt(4) == 0) {
                linger().run();
                timed.cancel(random.nextBoolean());
            }
        }
    }

    /** The record of one task. */
    private final class Attempt {
        final AtomicInteger runs = new AtomicInteger();
        final AtomicInteger outcomes = new AtomicInteger();
        final Keys.@Nullable Turn turn;
        final Runnable body;
        volatile boolean ranOnWorker;
        volatile boolean mayNotRun;
        volatile boolean mustNotRun;
        boolean rejected;

        Attempt(Runnable work) {
            Runnable counted = () -> {
                ranOnWorker = Consumer.isCurrent();
                runs.incrementAndGet();
                work.run();
            };
            turn = random.nextBoolean() ? source.next(counted) : null;
            body = turn != null ? turn : counted;
            attempts.add(this);
        }

        /** Submits the task that carries the body, and then a bystander by the same way. */
        void submit(Runnable carrier) {
            Executor way = turn != null ? turn.executor() : executor;
            try {
                way.execute(carrier);
            } catch (RejectedExecutionException e) {
                rejected = true;
            }
            if (Thread.interrupted()) {
                complain("an interrupt reached the submitter");
            }
            Runnable bystander = bystander();
            try {
                way.execute(bystander);
            } catch (RejectedExecutionException e) {
                Load.runRejected(bystander);
            }
        }

        void audit() {
            int least = rejected || mayNotRun ? 0 : 1;
            int most = rejected || mustNotRun ? 0 : 1;
            if (runs.get() < least || runs.get() > most) {
                complain("a task ran " + runs + " times, and not " + least + " to " + most);
            }
            if (outcomes.get() != 1) {
                complain("a task had " + outcomes + " outcomes");
            }
        }
    }

    /** A task with a timeout, put together as an {@code @Async} method's is. */
    private final class Timed implements CancellableTask {
        private final StoppableRun run = new StoppableRun();
        private final Attempt attempt;

        Timed(Attempt attempt) {
            this.attempt = attempt;
        }

        @Override
        public void run() {
            if (run.begin()) {
                attempt.body.run();
                if (run.end()) {
                    attempt.outcomes.incrementAndGet();
                }
                if (Thread.currentThread().isInterrupted()) {
                    complain("an interrupt outlived its task");
                }
            }
        }

        @Override
        public boolean isCancelled() {
            return run.isDropped();
        }

        void timeOut() {
            if (!run.timeOut(Runnable::run)) {
                pendingTimers.decrementAndGet();
                return;
            }
            stopped();
            deadlines.report(() -> {
                attempt.outcomes.incrementAndGet();
                timedOut.incrementAndGet();
                pendingTimers.decrementAndGet();
            });
        }

        void cancel(boolean interrupt) {
            if (interrupt ? run.cancel() : run.cancelIfWaiting()) {
                stopped();
                attempt.outcomes.incrementAndGet();
            }
        }

        private void stopped() {
            if (run.isDropped()) {
                attempt.mayNotRun = true;
                attempt.mustNotRun = true;
                pool.backlog().taskCancelled();
            }
        }
    }

    private Runnable bystander() {
        Runnable ticket = load.extras.next();
        Runnable linger = linger();
        return () -> {
            ticket.run();
            linger.run();
            if (Thread.currentThread().isInterrupted()) {
                complain("an interrupt reached another task");
            }
        };
    }

    /** Returns a short spin, deaf to interrupts, so that they come before, during and just after it. */
    private Runnable linger() {
        long nanos = random.nextLong(MOST_WORK_NANOS);
        return () -> {
            long start = System.nanoTime();
            while (System.nanoTime() - start < nanos) {
                Thread.onSpinWait();
            }
        };
    }

    private void awaitInterrupt() {
        long start = System.nanoTime();
        long patience = PATIENCE.toNanos() / 2;
        while (!Thread.currentThread().isInterrupted()) {
            long left = patience - (System.nanoTime() - start);
            if (left <= 0) {
                complain("a task ran out of time, and was not interrupted");
                return;
            }
            LockSupport.parkNanos(left);
        }
    }

    private void complain(String what) {
        complaint.compareAndSet(null, what);
    }

    /** Returns once every timeout has come and been reported. */
    void stop() {
        Concurrently.until(() -> pendingTimers.get() == 0);
    }

    /** Called once the executor is at rest. */
    Tally audit() {
        attempts.forEach(Attempt::audit);
        String first = complaint.get();
        if (first != null) {
            throw new AssertionError(first);
        }
        return new Tally(
                attempts.stream().filter(attempt -> attempt.ranOnWorker).count(),
                attempts.stream()
                        .filter(attempt -> !attempt.rejected && attempt.runs.get() == 0)
                        .count(),
                timedOut.get());
    }
}
