package io.relaxedpools.spring.internal.task;

import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.springframework.util.ClassUtils;

/** Java agents carry a trace to a task only through executors of classes that they know. This puts ours behind those. */
final class TracingAgents {
    private static final String DATADOG = "datadog.trace.bootstrap.Agent";

    private static final boolean HAS_DATADOG = ClassUtils.isPresent(DATADOG, TracingAgents.class.getClassLoader());

    private TracingAgents() {}

    static Executor instrumented(ExecutorService executor) {
        // OpenTelemetry's agent knows this class of the JDK by name.
        Executor known = Executors.unconfigurableExecutorService(executor);
        return HAS_DATADOG ? new Forwarding(known) : known;
    }

    /** Datadog's agent instruments {@code execute} in every subclass of the JDK's pool. This one never has a thread. */
    private static final class Forwarding extends ThreadPoolExecutor {
        private final Executor target;

        Forwarding(Executor target) {
            super(0, 1, 0, TimeUnit.SECONDS, new SynchronousQueue<>());
            this.target = target;
        }

        @Override
        public void execute(Runnable task) {
            target.execute(task);
        }
    }
}
