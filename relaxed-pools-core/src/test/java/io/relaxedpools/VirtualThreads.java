package io.relaxedpools;

import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;

/** Virtual threads for tests that run from Java 21 on. By reflection, since the tests are compiled for Java 17. */
public final class VirtualThreads {
    private VirtualThreads() {}

    public static boolean exist() {
        return Runtime.version().feature() >= 21;
    }

    public static <T> Concurrently.Call<T> start(Callable<T> body) throws ReflectiveOperationException {
        FutureTask<T> future = new FutureTask<>(body);
        Object thread =
                Thread.class.getMethod("startVirtualThread", Runnable.class).invoke(null, future);
        return new Concurrently.Call<>((Thread) thread, future);
    }
}
