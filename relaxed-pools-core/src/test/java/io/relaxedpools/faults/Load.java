package io.relaxedpools.faults;

import io.relaxedpools.Concurrently;
import io.relaxedpools.Concurrently.Call;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One to four threads that submit accounted tasks: mostly in a stream, sometimes a few or one at a time. */
final class Load {
    /** The shift of a stream. */
    static final int STREAM = 14;

    /** For the tasks that faults submit. */
    final Ledger extras = new Ledger(8);

    private final Executor target;
    private final List<Ledger> ledgers = new ArrayList<>(List.of(extras));
    private final List<Call<?>> submitters = new ArrayList<>();
    private volatile boolean stopped;

    Load(Executor target, SplittableRandom random) {
        this(target, random, anyShift(random), () -> null);
    }

    /**
     * @param shift each submitter has at most 2^shift tasks outstanding
     * @param sources gives each submitter its way to the keys, or null if it uses none
     */
    Load(Executor target, SplittableRandom random, int shift, Supplier<Keys.@Nullable Source> sources) {
        this.target = target;
        for (int i = random.nextInt(4); i >= 0; i--) {
            Ledger ledger = new Ledger(shift);
            ledgers.add(ledger);
            Keys.Source source = sources.get();
            Executor way = source == null ? this::submit : source::submit;
            submitters.add(Concurrently.start(() -> {
                do {
                    way.execute(ledger.next());
                } while (!stopped);
                return null;
            }));
        }
    }

    static int anyShift(SplittableRandom random) {
        return new int[] {0, 5, STREAM, STREAM, STREAM}[random.nextInt(5)];
    }

    void submit(Runnable task) {
        submit(target, task);
    }

    static void submit(Executor target, Runnable task) {
        try {
            target.execute(task);
        } catch (RejectedExecutionException e) {
            runRejected(task);
        }
    }

    /** A rejected task is run by its submitter, so it counts twice if the executor runs it as well. */
    @SuppressWarnings("ThreadPriorityCheck")
    static void runRejected(Runnable task) {
        task.run();
        Thread.yield();
    }

    List<Thread> threads() {
        return submitters.stream().map(Call::thread).toList();
    }

    void stop() throws Exception {
        stopped = true;
        for (Call<?> submitter : submitters) {
            submitter.result();
        }
    }

    /** Waits until every task has run once, and returns how many of them consumers ran. */
    long audit() {
        return ledgers.stream().mapToLong(Ledger::audit).sum();
    }

    long startedInterrupted() {
        return ledgers.stream().mapToLong(Ledger::startedInterrupted).sum();
    }
}
