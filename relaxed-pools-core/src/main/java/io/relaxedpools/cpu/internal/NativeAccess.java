package io.relaxedpools.cpu.internal;

/**
 * Loads JNA for the two options that need it, pinning and {@code membarrier}, and words their failures.
 *
 * <p>It is loaded only on request because it has side effects: it unpacks a native library, runs {@code ldconfig}, can
 * keep a web application's class loader alive after undeploy, and from Java 24 makes the JVM print a warning.
 */
public final class NativeAccess {
    /** JNA ends some messages with the whole class path. */
    private static final int MAX_REASON_LENGTH = 400;

    private NativeAccess() {}

    /**
     * Loads JNA and its native library.
     *
     * @throws UnsupportedOperationException with the cause in its message
     */
    public static void loadJna() {
        load("com.sun.jna.Native", "net.java.dev.jna:jna");
    }

    /** Initializes a class of an optional library, or throws {@link UnsupportedOperationException}. */
    static Class<?> load(String className, String library) {
        try {
            return Class.forName(className, true, NativeAccess.class.getClassLoader());
        } catch (ClassNotFoundException e) {
            throw new UnsupportedOperationException(library + " is not on the class path or in the module graph", e);
        } catch (RuntimeException | Error e) {
            // JNA reports a native library of another version with a plain Error.
            throw new UnsupportedOperationException(library + " could not be loaded (" + describe(e) + ")", e);
        }
    }

    /** Returns the reason for a failure on one line. */
    public static String describe(Throwable failure) {
        // A class that failed to initialize is reported by a wrapper, whose cause says why.
        if (failure instanceof LinkageError && failure.getCause() != null) {
            return describe(failure.getCause());
        }
        boolean worded = failure instanceof UnsupportedOperationException && failure.getMessage() != null;
        String reason =
                String.valueOf(worded ? failure.getMessage() : failure).strip().replaceAll("\\s+", " ");
        return worded || reason.length() <= MAX_REASON_LENGTH ? reason : reason.substring(0, MAX_REASON_LENGTH) + "...";
    }
}
