package io.relaxedpools.cpu.internal;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.BitSet;

/**
 * Reads and sets the calling thread's CPU mask through {@code net.openhft:affinity}. That library is optional and has
 * no module name, so it is reached by reflection. Every failure is an {@link UnsupportedOperationException}.
 */
final class NativeMasks {
    private final Method get;
    private final Method set;

    /** Loads the library, and with it JNA. */
    NativeMasks(ClassLoader loader) {
        try {
            Class<?> library = Class.forName("net.openhft.affinity.Affinity", true, loader);
            get = library.getMethod("getAffinity");
            set = library.getMethod("setAffinity", BitSet.class);
        } catch (ReflectiveOperationException | LinkageError e) {
            throw new UnsupportedOperationException("net.openhft:affinity and JNA could not be loaded (" + e + ")", e);
        }
    }

    BitSet get() {
        BitSet mask = (BitSet) call(get);
        // The library's stand-ins for macOS, Solaris and unknown systems answer with no CPUs.
        if (mask.isEmpty()) {
            throw new UnsupportedOperationException("threads cannot be pinned on " + System.getProperty("os.name"));
        }
        return mask;
    }

    void set(BitSet mask) {
        call(set, mask);
    }

    private static Object call(Method method, Object... arguments) {
        try {
            return method.invoke(null, arguments);
        } catch (InvocationTargetException e) {
            throw new UnsupportedOperationException(method.getName() + " failed (" + e.getCause() + ")", e);
        } catch (IllegalAccessException e) {
            throw new UnsupportedOperationException(method.getName() + " is not accessible", e);
        }
    }
}
