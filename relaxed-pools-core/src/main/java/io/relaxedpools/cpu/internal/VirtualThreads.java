package io.relaxedpools.cpu.internal;

/** Tells threads that have no CPU of their own, from code that is compiled for Java 17. */
public final class VirtualThreads {
    private VirtualThreads() {}

    public static boolean isCurrent() {
        return Thread.currentThread().getClass().getName().equals("java.lang.VirtualThread");
    }
}
