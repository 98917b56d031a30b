package io.relaxedpools.bench.agent;

import org.jspecify.annotations.Nullable;

/**
 * What rewritten code calls so that a simulator can charge it. The agent puts this class on the boot class path, so it
 * uses no other class of ours.
 *
 * <p>Only the calls of one thread are passed on, and none that the simulator causes itself. The fields are plain: one
 * carrier runs every simulated thread, and no other thread can find itself in {@link #watched}.
 */
@SuppressWarnings({"NonFinalStaticField", "NullAway.Init"}) // watch() sets the listener before it is used
public abstract class Probe {
    public static final int READ = 0;
    /** A write that is weaker than volatile. */
    public static final int WRITE = 1;

    public static final int VOLATILE_WRITE = 2;
    public static final int ATOMIC = 3;

    public static final int FENCE = 0;
    public static final int SPIN = 1;
    public static final int YIELD = 2;
    public static final int MEMBARRIER = 3;

    private static Probe listener;
    private static @Nullable Thread watched;

    /** From now on passes on this thread's calls, or nobody's. */
    protected final void watch(@Nullable Thread thread) {
        listener = this;
        watched = thread;
    }

    /** The target of a static field is null. */
    protected abstract void onField(@Nullable Object target, int site);

    protected abstract void onElement(Object array, int index, int access);

    protected abstract void onOffset(Object target, long offset, int access);

    protected abstract void onAllocation(Object object);

    /** A constructor stores the object in the site's field. */
    protected abstract void onHeld(Object object, int site);

    protected abstract void onMonitor(Object monitor);

    protected abstract void onEvent(int event);

    protected abstract long onClock();

    /** Parks the caller, without a limit if the time is 0. */
    protected abstract void onPark(long nanos);

    protected abstract void onUnpark(Object thread);

    protected abstract void onStart(Thread thread);

    private static boolean enter() {
        if (Thread.currentThread() != watched) {
            return false;
        }
        watched = null;
        return true;
    }

    private static void leave() {
        watched = Thread.currentThread();
    }

    public static void field(@Nullable Object target, int site) {
        if (enter()) {
            listener.onField(target, site);
            leave();
        }
    }

    public static void element(@Nullable Object array, int index, int access) {
        if (array != null && enter()) {
            listener.onElement(array, index, access);
            leave();
        }
    }

    public static void offset(@Nullable Object target, long offset, int access) {
        if (target != null && enter()) {
            listener.onOffset(target, offset, access);
            leave();
        }
    }

    public static void allocated(Object object) {
        if (enter()) {
            listener.onAllocation(object);
            leave();
        }
    }

    public static void held(@Nullable Object object, int site) {
        if (object != null && enter()) {
            listener.onHeld(object, site);
            leave();
        }
    }

    public static void monitor(Object monitor) {
        if (enter()) {
            listener.onMonitor(monitor);
            leave();
        }
    }

    public static void event(int event) {
        if (enter()) {
            listener.onEvent(event);
            leave();
        }
    }

    public static long nanoTime() {
        return Thread.currentThread() == watched ? listener.onClock() : System.nanoTime();
    }

    /** Returns the time for the real park that follows, which a negative one ends at once. */
    public static long park(boolean absolute, long time) {
        if (!enter()) {
            return time;
        }
        // The JDK uses deadlines only to retire idle threads, long after any simulation has ended.
        listener.onPark(absolute ? 0 : time);
        leave();
        return -1;
    }

    public static void unpark(@Nullable Object thread) {
        if (thread != null && enter()) {
            listener.onUnpark(thread);
            leave();
        }
    }

    public static void start(Thread thread) {
        if (enter()) {
            listener.onStart(thread);
            leave();
        } else {
            thread.start();
        }
    }
}
