package io.relaxedpools.spring.internal.context;

import io.relaxedpools.spring.internal.task.ManagedExecutor;
import io.relaxedpools.spring.internal.task.PoolRegistry;
import org.springframework.aop.framework.AopInfrastructureBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.event.ContextClosedEvent;

/**
 * Runs the accepted tasks of all executors while the context closes.
 *
 * <p>There are two of these. The first works in the phase of Boot's executor: after the web server, and before what
 * tasks may need. The second works in the last phase, for tasks that components submitted as they stopped.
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
        pools.drain().run();
    }

    @Override
    public void stop(Runnable callback) {
        if (phase == ManagedExecutor.PHASE) {
            pools.drain().start(callback);
        } else {
            stop();
            callback.run();
        }
    }
}
