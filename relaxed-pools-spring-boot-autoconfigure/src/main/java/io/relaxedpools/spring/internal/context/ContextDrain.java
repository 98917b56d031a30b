package io.relaxedpools.spring.internal.context;

import io.relaxedpools.spring.internal.task.ExecutorShutdown;
import io.relaxedpools.spring.internal.task.ManagedExecutor;
import io.relaxedpools.spring.internal.task.PoolRegistry;
import java.util.Comparator;
import java.util.List;
import org.springframework.aop.framework.AopInfrastructureBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.event.ContextClosedEvent;

/**
 * Runs the accepted tasks of all executors while the context closes. They drain together and go on accepting, since a
 * task of one may submit to another.
 *
 * <p>There are two of these. The first works in the phase of Boot's executor: after the web server, and before what
 * tasks may need. The second works in the last phase, for tasks that components submitted as they stopped. Both block
 * instead of calling back later, so that {@code shutdown-timeout} may exceed Spring's limit for a phase.
 */
public final class ContextDrain
        implements SmartLifecycle, ApplicationListener<ContextClosedEvent>, AopInfrastructureBean {
    private final PoolRegistry pools;
    private final ApplicationContext context;
    private final int phase;

    public ContextDrain(PoolRegistry pools, ApplicationContext context, int phase) {
        this.pools = pools;
        this.context = context;
        this.phase = phase;
    }

    @Override
    public void onApplicationEvent(ContextClosedEvent event) {
        if (context.equals(event.getApplicationContext())) {
            pools.beginClosing();
            pools.executors().forEach(executor -> executor.core().resume());
        }
    }

    /** The event has to arrive before the phases stop, even if the application multicasts on an executor. */
    @Override
    public boolean supportsAsyncExecution() {
        return false;
    }

    /** Running only while the context closes, so that Spring calls {@link #stop()} then and at no other time. */
    @Override
    public boolean isRunning() {
        return pools.isClosing();
    }

    @Override
    public boolean isAutoStartup() {
        return false;
    }

    @Override
    public int getPhase() {
        return phase;
    }

    @Override
    public void start() {}

    @Override
    public void stop() {
        List<ExecutorShutdown> drains = pools.executors().stream()
                .map(ManagedExecutor::shutdown)
                .sorted(Comparator.comparingLong(ExecutorShutdown::nanosLeft))
                .toList();
        long start = System.nanoTime();
        long completed;
        // Each was idle at a different instant. If no task ended meanwhile, none can have fed an earlier executor.
        do {
            completed = completed(drains);
            drains.forEach(drain -> drain.awaitIdleOrAbort(start));
        } while (completed(drains) != completed && drains.stream().anyMatch(drain -> drain.hasTimeLeft(start)));
        drains.forEach(drain -> drain.charge(start));
    }

    private static long completed(List<ExecutorShutdown> drains) {
        return drains.stream().mapToLong(ExecutorShutdown::completed).sum();
    }
}
