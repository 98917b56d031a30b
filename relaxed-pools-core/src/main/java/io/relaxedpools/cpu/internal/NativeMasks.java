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
    private final Method cpu;

    /** Loads JNA and the library. */
    NativeMasks() {
        String os = System.getProperty("os.name", "");
        if (!os.startsWith("Linux") && !os.startsWith("Windows")) {
            throw new UnsupportedOperationException("threads cannot be pinned on " + os);
        }
        // JNA first: the library would log a failure of JNA by itself, and then act as on a system that cannot pin.
        NativeAccess.loadJna();
        NativeAccess.load("com.sun.jna.platform.linux.ErrNo", "net.java.dev.jna:jna-platform");
        Class<?> library = NativeAccess.load("net.openhft.affinity.Affinity", "net.openhft:affinity");
        try {
            get = library.getMethod("getAffinity");
            set = library.getMethod("setAffinity", BitSet.class);
            cpu = library.getMethod("getCpu");
        } catch (ReflectiveOperationException | LinkageError e) {
            throw new UnsupportedOperationException(
                    "this version of net.openhft:affinity is not supported (" + e + ")", e);
        }
    }

    BitSet get() {
        BitSet mask = (BitSet) call(get);
        // Where the library cannot bind the system's calls, it answers with no CPUs.
        if (mask.isEmpty()) {
            throw new UnsupportedOperationException("net.openhft:affinity found no way to pin threads here");
        }
        return mask;
    }

    void set(BitSet mask) {
        call(set, mask);
    }

    /** Returns the CPU that the calling thread runs on, or −1. */
    int currentCpu() {
        return (Integer) call(cpu);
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
