package io.relaxedpools.internal.worker;

import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.task.StartOnce;
import java.lang.reflect.Method;
import java.util.concurrent.ThreadFactory;

/** Workers that give each task a virtual thread of its own. The code is compiled for Java 17, and so uses reflection. */
public final class VirtualWorkers implements WorkerKind {
    private static final int FIRST_JAVA = 21;

    private final ThreadFactory forWorkers;
    private final ThreadFactory forTasks;

    public VirtualWorkers(String prefix) {
        forWorkers = factory(prefix + "start-", false);
        forTasks = factory(prefix, true);
    }

    /** Throws unless this JVM has virtual threads. */
    public static void checkSupported() {
        int java = Runtime.version().feature();
        if (java < FIRST_JAVA) {
            throw new UnsupportedOperationException(
                    "virtual threads need Java " + FIRST_JAVA + " or later, but this is Java " + java);
        }
    }

    private static ThreadFactory factory(String prefix, boolean inherit) {
        try {
            Class<?> type = Class.forName("java.lang.Thread$Builder");
            Method ofVirtual = Thread.class.getMethod("ofVirtual");
            Object builder = ofVirtual.invoke(null);
            type.getMethod("name", String.class, long.class).invoke(builder, prefix, 1L);
            type.getMethod("inheritInheritableThreadLocals", boolean.class).invoke(builder, inherit);
            return (ThreadFactory) type.getMethod("factory").invoke(builder);
        } catch (ReflectiveOperationException e) {
            throw new UnsupportedOperationException("this JVM makes no virtual threads", e);
        }
    }

    /**
     * The submitter makes the task's thread, which so inherits what it would under the JDK's and Spring's executors of one
     * thread a task: inheritable thread locals and the context class loader.
     */
    @Override
    public Runnable prepare(Runnable entry) {
        return (entry instanceof Job job ? job : new Job(entry)).withThread(new StartOnce(forTasks));
    }

    @Override
    public boolean retiresWhenIdle() {
        return true;
    }

    @Override
    public boolean startForBacklog(WorkerPool pool) {
        boolean allowed = pool.mayGrow() && pool.registry().count() < limit(pool);
        if (allowed) {
            Dispatcher.start(pool, () -> limit(pool), forWorkers);
        }
        return allowed;
    }

    /** A worker that a full backlog is owed starts only after the add, as it would find no task before. */
    private static int limit(WorkerPool pool) {
        return Math.max(pool.size().workers(), pool.backlog().places().workersOwed());
    }

    @Override
    public Worker newWorker(int number, WorkerPool pool) {
        return new VirtualWorker(number, pool);
    }

    @Override
    public void launch(Worker worker, Supervision supervision) {
        Thread thread = forWorkers.newThread(worker);
        worker.setThread(thread);
        thread.start();
    }
}
