package io.relaxedpools.internal.store;

import java.security.PrivilegedAction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs code that may create a thread, so that the thread keeps none of the caller's class loaders alive. */
public final class Detached {

    private Detached() {}

    /**
     * A new thread copies its creator's context class loader and, before Java 24, the protection domains on its
     * creator's stack, each of which holds a class loader. While the action runs, this hides the
     * domains and makes {@code loader} the context class loader.
     */
    @SuppressWarnings("removal")
    public static <T> T call(@Nullable ClassLoader loader, Supplier<T> action) {
        Thread caller = Thread.currentThread();
        ClassLoader original = caller.getContextClassLoader();
        boolean swapped = trySet(caller, loader);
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

    private static boolean trySet(Thread thread, @Nullable ClassLoader loader) {
        try {
            thread.setContextClassLoader(loader);
            return true;
        } catch (SecurityException e) {
            // Some of the JDK's own threads refuse; they carry no application's loader.
            return false;
        }
    }
}
