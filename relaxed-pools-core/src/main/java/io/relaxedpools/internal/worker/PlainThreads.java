package io.relaxedpools.internal.worker;

import io.relaxedpools.internal.store.Detached;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Makes platform threads that inherit nothing from the submitter which happens to cause them. */
public final class PlainThreads implements DirectThreadFactory {
    private final String prefix;
    private final boolean daemon;
    private final @Nullable ClassLoader loader;
    private final @Nullable ThreadGroup group = Thread.currentThread().getThreadGroup();
    private final AtomicLong made = new AtomicLong();

    public PlainThreads(String prefix, boolean daemon, @Nullable ClassLoader loader) {
        this.prefix = prefix;
        this.daemon = daemon;
        this.loader = loader;
    }

    @Override
    @SuppressWarnings("ThreadPriorityCheck") // undoes the inheritance
    public Thread newThread(Runnable body) {
        Thread thread = Detached.call(loader, () -> new Thread(group, body, prefix + made.incrementAndGet(), 0, false));
        thread.setDaemon(daemon);
        thread.setPriority(Thread.NORM_PRIORITY);
        thread.setContextClassLoader(loader);
        return thread;
    }
}
