package io.relaxedpools.faults;

import static io.relaxedpools.Concurrently.PATIENCE;

import io.relaxedpools.Concurrently;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.faults.Ledger.Consumer;
import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.spi.Engine.Style;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The cancelled and timed tasks of one episode, made as the Spring module makes them: with and without keys, groups, decorators
 * and commits. Each must run at most once and have exactly one outcome, and none may commit once it is stopped. Each is
 * followed by a bystander, which lingers and must see no interrupt.
 */
final class Interruptions {
    private static final int BURST = 16;
    private static final long MOST_WORK_NANOS = 50_000;
    private static final long MOST_TIMEOUT_NANOS = 500_000;

    private final RelaxedExecutor executor;
    private final Engine engine;
    private final List<Engine.Limits> limits = new ArrayList<>();
    private final Load load;
    private final Keys.Source source;
    private final @Nullable Groups groups;
    private final SplittableRandom random;
    private final List<Attempt> attempts = new ArrayList<>();
    private final AtomicInteger timedOut = new AtomicInteger();
    private final AtomicReference<@Nullable String> complaint = new AtomicReference<>();

    /** @param neverRan the tasks that were accepted, and stopped before they began */
    record Tally(long ranOnWorkers, long neverRan, long timedOut) {}

    Interruptions(
            RelaxedExecutor executor, Load load, Keys.Source source, @Nullable Groups groups, SplittableRandom random) {
        this.groups = groups;
        this.executor = executor;
        this.engine = Engine.behind(executor.stats());
        this.load = load;
        this.source = source;
        this.random = random;
        limits.add(engine.limits(anyTimeout(), null, "A call", "the rig"));
        limits.add(engine.limits(null, anyTimeout(), "A call", "the rig"));
        limits.add(engine.limits(anyTimeout(), anyTimeout(), "A call", "the rig"));
    }

    private Duration anyTimeout() {
        return Duration.ofNanos(1 + random.nextLong(MOST_TIMEOUT_NANOS));
    }

    /** Submits futures of every style, and cancels most of them a moment later. */
    void cancelSome() {
        for (int i = 0; i < BURST; i++) {
            Attempt attempt =
                    new Attempt(List.of(Style.values()).get(random.nextInt(Style.values().length)), null, linger());
            attempt.submit();
            linger().run();
            if (random.nextInt(4) != 0) {
                attempt.task.cancel(random.nextBoolean());
            }
        }
    }

    /** Submits tasks with a timeout, some of which only an interrupt ends, and cancels a few as well. */
    void timeSome() {
        for (int i = 0; i < BURST; i++) {
            Runnable work = random.nextInt(4) == 0 ? this::awaitInterrupt : linger();
            Attempt attempt = new Attempt(Style.INTERRUPTIBLE, limits.get(random.nextInt(limits.size())), work);
            attempt.submit();
            if (random.nextInt(4) == 0) {
                linger().run();
                attempt.task.cancel(random.nextBoolean());
            }
        }
    }

    /** One call, and the record of what became of it. */
    private final class Attempt implements Engine.Call {
        final AtomicInteger runs = new AtomicInteger();
        final AtomicInteger timeouts = new AtomicInteger();
        final AtomicInteger reports = new AtomicInteger();
        final Style style;
        final Engine.@Nullable Limits limits;
        final Keys.@Nullable Turn turn;
        final Engine.Task<Object> task;
        volatile boolean ranOnWorker;
        volatile boolean committed;
        boolean rejected;

        Attempt(Style style, Engine.@Nullable Limits limits, Runnable work) {
            this.style = style;
            this.limits = limits;
            Runnable commit = style == Style.INTERRUPTIBLE && random.nextBoolean() ? linger() : null;
            Runnable counted = () -> run(work, commit);
            turn = random.nextBoolean() ? source.next(counted) : null;
            task = engine.newTask(Executors.callable(turn != null ? turn : counted), this);
            attempts.add(this);
        }

        private void run(Runnable work, @Nullable Runnable commit) {
            ranOnWorker = Consumer.isCurrent();
            runs.incrementAndGet();
            work.run();
            if (commit != null && task.beginCommit()) {
                commit.run();
                committed = true;
                if (Thread.currentThread().isInterrupted()) {
                    complain("an interrupt reached a commit");
                }
            }
        }

        @Override
        public Style style() {
            return style;
        }

        @Override
        public Engine.@Nullable Limits limits() {
            return limits;
        }

        @Override
        public @Nullable Object key() {
            return turn == null ? null : turn.key();
        }

        @Override
        public Engine.@Nullable Group group() {
            return groups == null ? null : groups.anyGroup();
        }

        @Override
        public @Nullable Object tenant() {
            return groups == null ? null : groups.anyTenant();
        }

        @Override
        public void countTimeout() {
            timeouts.incrementAndGet();
        }

        @Override
        public void timedOut(TimeoutException failure) {
            reports.incrementAndGet();
            timedOut.incrementAndGet();
        }

        /** Submits the task, and then a bystander by the same way. */
        void submit() {
            try {
                executor.execute(random.nextBoolean() ? task.entry(task, false) : task.entry(this::decorate, true));
            } catch (RejectedExecutionException e) {
                rejected = task.withdraw();
            }
            if (Thread.interrupted()) {
                complain("an interrupt reached the submitter");
            }
            Runnable bystander = bystander();
            try {
                (turn != null ? turn.executor() : executor).execute(bystander);
            } catch (RejectedExecutionException e) {
                Load.runRejected(bystander);
            }
        }

        private void decorate() {
            task.run();
            if (Thread.currentThread().isInterrupted()) {
                complain("an interrupt outlived its task");
            }
        }

        boolean isSettled() {
            return (rejected || task.isDone()) && reports.get() == timeouts.get();
        }

        void audit() {
            boolean succeeded = task.isDone() && !task.future().isCompletedExceptionally();
            if (runs.get() > (rejected ? 0 : 1) || (succeeded && runs.get() == 0)) {
                complain("a task ran " + runs + " times");
            }
            if (timeouts.get() > (succeeded || rejected ? 0 : 1) || (committed && timeouts.get() > 0)) {
                complain("a task had a second outcome");
            }
            if (!succeeded && !rejected && !task.isCancelled() && timeouts.get() == 0) {
                complain("a task had no outcome");
            }
            if (committed && task.isStopped()) {
                complain("a stopped task has committed");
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

    /** Called once the executor is at rest. */
    Tally audit() {
        Concurrently.until(() -> attempts.stream().allMatch(Attempt::isSettled));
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
