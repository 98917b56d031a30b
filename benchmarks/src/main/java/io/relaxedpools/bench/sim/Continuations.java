package io.relaxedpools.bench.sim;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Runs threads in turns on the calling thread, with the JDK's internal continuations: a switch through the operating
 * system would take a hundred times as long. It needs Java 21 and {@link Machine#JVM_OPTIONS}.
 */
final class Continuations {
    private final Thread carrier = Thread.currentThread();
    private final MethodHandle create;
    private final MethodHandle run;
    private final MethodHandle suspend;
    private final MethodHandle setCurrentThread;

    Continuations() {
        try {
            MethodHandles.Lookup lookup = MethodHandles.lookup();
            Class<?> type = Class.forName("jdk.internal.vm.Continuation");
            Class<?> scopeType = Class.forName("jdk.internal.vm.ContinuationScope");
            Object scope = scopeType.getConstructor(String.class).newInstance("simulation");
            create = lookup.findConstructor(type, methodType(void.class, scopeType, Runnable.class))
                    .bindTo(scope)
                    .asType(methodType(Object.class, Runnable.class));
            run = lookup.findVirtual(type, "run", methodType(void.class)).asType(methodType(void.class, Object.class));
            suspend = lookup.findStatic(type, "yield", methodType(boolean.class, scopeType))
                    .bindTo(scope);
            setCurrentThread = MethodHandles.privateLookupIn(Thread.class, lookup)
                    .findVirtual(Thread.class, "setCurrentThread", methodType(void.class, Thread.class));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("a simulation needs Java 21 or later, and " + Machine.JVM_OPTIONS, e);
        }
    }

    /** Makes every new thread's {@link ThreadLocalRandom} follow from the seed. */
    static void seedThreads(long seed) {
        try {
            Field seeder = ThreadLocalRandom.class.getDeclaredField("seeder");
            seeder.setAccessible(true);
            ((AtomicLong) seeder.get(null)).set(seed);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("cannot seed ThreadLocalRandom", e);
        }
    }

    Object create(Runnable body) {
        try {
            return create.invokeExact(body);
        } catch (Throwable e) {
            throw new IllegalStateException("cannot create a continuation", e);
        }
    }

    /** Runs a continuation until it suspends or ends. Its code takes the given, unstarted thread for the current one. */
    void run(Object continuation, Thread as) {
        try {
            setCurrentThread.invokeExact(carrier, as);
            run.invokeExact(continuation);
        } catch (Throwable e) {
            throw new IllegalStateException("simulated thread " + as.getName() + " failed: " + e, e);
        }
    }

    /** Makes the carrier itself again. */
    void finish() {
        run(create(() -> {}), carrier);
    }

    /** Returns false at once under a native frame, as in a class initialiser. */
    boolean suspend() {
        try {
            return (boolean) suspend.invokeExact();
        } catch (IllegalStateException pinned) {
            return false;
        } catch (Throwable e) {
            throw new IllegalStateException("cannot suspend", e);
        }
    }
}
