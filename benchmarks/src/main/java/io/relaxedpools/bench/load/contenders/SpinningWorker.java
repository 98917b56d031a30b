package io.relaxedpools.bench.load.contenders;

import io.relaxedpools.internal.wait.SpinPolicy;
import java.util.Queue;
import java.util.concurrent.Executor;
import org.jctools.queues.SpscUnboundedArrayQueue;

/** What two CPUs allow: one submitter, a queue without any atomic operation, and one worker that never parks. */
final class SpinningWorker implements Executor {
    private static final int CHUNK = 1024;
    /** Keeps the worker off the submitter's cache line. */
    private static final long PAUSE_NANOS = 20_000;

    private final Queue<Runnable> tasks = new SpscUnboundedArrayQueue<>(CHUNK);
    private volatile boolean stopped;

    private SpinningWorker() {}

    static PlainService start(int workers) {
        if (workers != 1) {
            throw new IllegalArgumentException("the limit has one worker, not " + workers);
        }
        SpinningWorker worker = new SpinningWorker();
        new Thread(worker::work, "limit").start();
        return new PlainService(worker, () -> worker.stopped = true);
    }

    @Override
    public void execute(Runnable task) {
        tasks.offer(task);
    }

    private void work() {
        while (!stopped) {
            runAll();
            SpinPolicy.pause(PAUSE_NANOS);
        }
    }

    private void runAll() {
        Queue<Runnable> own = tasks;
        for (Runnable task = own.poll(); task != null; task = own.poll()) {
            task.run();
        }
    }
}
