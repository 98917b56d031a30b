package io.relaxedpools.internal.executor;

import io.relaxedpools.internal.wait.Parking;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** The end of an executor, for those who wait for it. */
final class Termination {
    private final CountDownLatch terminated = new CountDownLatch(1);
    private final WatchTimer timer;
    private final StartWatch startWatch;
    private final StartedThreads threads;

    Termination(WatchTimer timer, StartWatch startWatch, StartedThreads threads) {
        this.timer = timer;
        this.startWatch = startWatch;
        this.threads = threads;
    }

    void announce() {
        timer.close();
        terminated.countDown();
    }

    /** Waits for the pool to terminate, and then for its platform threads to end. */
    boolean await(WorkerPool pool, long nanos) throws InterruptedException {
        long start = System.nanoTime();
        while (pool.phase() != Phase.TERMINATED) {
            long left = Parking.remaining(nanos, start);
            if (left <= 0) {
                return false;
            }
            if (!terminated.await(Math.min(left, StartWatch.PERIOD_NANOS), TimeUnit.NANOSECONDS)) {
                // The timer's thread may have failed to start as well.
                startWatch.inspectUnlessArmed();
            }
        }
        threads.join(nanos, start);
        return true;
    }
}
