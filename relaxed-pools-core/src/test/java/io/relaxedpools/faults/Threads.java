package io.relaxedpools.faults;

import java.util.concurrent.ThreadFactory;

/** What one Java release can do with threads and another cannot. */
final class Threads {
    /** Java 20 withdrew {@code Thread.suspend}. */
    static final boolean CAN_FREEZE = Runtime.version().feature() < 20;

    static final boolean HAS_VIRTUAL = Runtime.version().feature() >= 21;

    /** Virtual threads where there are any. */
    static final ThreadFactory CHEAPEST = HAS_VIRTUAL ? virtual() : Thread::new;

    private Threads() {}

    @SuppressWarnings("removal")
    static void freeze(Thread thread) {
        thread.suspend();
    }

    @SuppressWarnings("removal")
    static void thaw(Thread thread) {
        thread.resume();
    }

    /** Runs each of the bodies on a new thread, all at once. */
    static void once(Runnable... bodies) throws InterruptedException {
        Thread[] threads = new Thread[bodies.length];
        for (int i = 0; i < bodies.length; i++) {
            threads[i] = CHEAPEST.newThread(bodies[i]);
            threads[i].start();
        }
        for (Thread thread : threads) {
            thread.join();
        }
    }

    private static ThreadFactory virtual() {
        try {
            Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
            return (ThreadFactory) Class.forName("java.lang.Thread$Builder")
                    .getMethod("factory")
                    .invoke(builder);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("no virtual threads", e);
        }
    }
}
