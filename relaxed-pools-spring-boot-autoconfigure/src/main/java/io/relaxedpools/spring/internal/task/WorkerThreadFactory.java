package io.relaxedpools.spring.internal.task;

import io.relaxedpools.internal.executor.DirectThreadFactory;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Makes an executor's platform threads, which inherit nothing from the submitter that happens to cause them. Each notes the
 * future that it is working on, so that shutdown can settle it even if the task ignores its interrupt.
 */
final class WorkerThreadFactory implements DirectThreadFactory {
    private final String prefix;
    private final @Nullable ClassLoader classLoader;
    private final @Nullable ThreadGroup group = Thread.currentThread().getThreadGroup();
    private final AtomicLong made = new AtomicLong();
    private final Set<Worker> live = ConcurrentHashMap.newKeySet();

    WorkerThreadFactory(String prefix, @Nullable ClassLoader classLoader) {
        this.prefix = prefix;
        this.classLoader = classLoader;
    }

    @Override
    public Thread newThread(Runnable body) {
        return prepare(new Worker(body, prefix + made.incrementAndGet()), false);
    }

    Thread newDaemon(String job, Runnable body) {
        return prepare(new Thread(group, body, prefix + job, 0, false), true);
    }

    @SuppressWarnings("ThreadPriorityCheck") // undoes the inheritance
    private Thread prepare(Thread thread, boolean daemon) {
        thread.setDaemon(daemon);
        thread.setPriority(Thread.NORM_PRIORITY);
        thread.setContextClassLoader(classLoader);
        return thread;
    }

    void cancelRunningFutures() {
        for (Worker worker : live) {
            Future<?> future = worker.current;
            if (future != null) {
                future.cancel(false);
            }
        }
    }

    /**
     * Notes the future on the current thread, if that is a worker and has noted none. An inner future comes from
     * {@code caller-runs}, and nobody holds it yet.
     *
     * @return what to pass to {@link #leave}
     */
    static @Nullable Worker enter(Future<?> future) {
        if (Thread.currentThread() instanceof Worker worker && worker.current == null) {
            // Release: publishes the future. Nothing on this thread is ordered after it, and the reader comes late.
            Worker.CURRENT.setRelease(worker, future);
            return worker;
        }
        return null;
    }

    static void leave(@Nullable Worker worker) {
        if (worker != null) {
            // Release: a reader that still sees the future cancels one that is done, which does nothing.
            Worker.CURRENT.setRelease(worker, (Future<?>) null);
        }
    }

    final class Worker extends Thread {
        private static final VarHandle CURRENT;
        private static final VarHandle METHOD;

        static {
            try {
                CURRENT = MethodHandles.lookup().findVarHandle(Worker.class, "current", Future.class);
                METHOD = MethodHandles.lookup().findVarHandle(Worker.class, "method", String.class);
            } catch (ReflectiveOperationException e) {
                throw new ExceptionInInitializerError(e);
            }
        }

        private volatile @Nullable Future<?> current;
        private volatile @Nullable String method;

        private Worker(Runnable body, String name) {
            super(group, body, name, 0, false);
        }

        /** Only for this thread itself. */
        @Nullable
        String swapMethod(@Nullable String next) {
            String before = method;
            // Release: the name is only shown to people, for whom a moment's delay is no matter.
            METHOD.setRelease(this, next);
            return before;
        }

        @Nullable
        String method() {
            return method;
        }

        @Override
        public void run() {
            live.add(this);
            try {
                super.run();
            } finally {
                live.remove(this);
            }
        }
    }
}
