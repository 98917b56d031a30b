package io.relaxedpools.internal.store;

import java.security.PrivilegedAction;
import java.util.function.Supplier;

/** Runs code that may create a thread, so that the thread keeps none of the caller's class loaders alive. */
public final class Detached {

    private Detached() {}

    /**
     * A new thread copies its creator's context class loader and, before Java 24, the protection domains on its
     * creator's stack, each of which holds a class loader. This hides both while the action runs.
     */
    @SuppressWarnings("removal")
    public static <T> T call(Supplier<T> action) {
        Thread caller = Thread.currentThread();
        ClassLoader original = caller.getContextClassLoader();
        boolean swapped = trySet(caller, ClassLoader.getSystemClassLoader());
        try {
            return Runtime.version().feature() < 24
                    ? java.security.AccessController.doPrivileged((PrivilegedAction<T>) action::get)
                    : action.get();
        } finally {
            if (swapped) {
                caller.setContextClassLoader(original);
            }
        }
    }

    private static boolean trySet(Thread thread, ClassLoader loader) {
        try {
            thread.setContextClassLoader(loader);
            return true;
        } catch (SecurityException e) {
            // Some of the JDK's own threads refuse; they carry no application's loader.
            return false;
        }
    }
}
