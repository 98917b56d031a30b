package io.relaxedpools.internal.executor;

import java.lang.reflect.Method;
import java.util.concurrent.ThreadFactory;

/** Makes virtual threads, from code that is compiled for Java 17. As a factory it makes those on which workers begin. */
public final class VirtualThreadFactory implements DirectThreadFactory {
    private static final int FIRST_JAVA = 21;

    private final ThreadFactory forWorkers;
    private final ThreadFactory forTasks;

    public VirtualThreadFactory(String prefix) {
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

    @Override
    public Thread newThread(Runnable body) {
        return forWorkers.newThread(body);
    }

    /** Gives a task its thread, on the submitter's. */
    public Runnable wrap(Runnable task) {
        return new VirtualTask(task, forTasks);
    }
}
