package io.relaxedpools.spring.internal.context;

import io.relaxedpools.spring.internal.task.ManagedExecutor;
import io.relaxedpools.spring.internal.task.PoolRegistry;
import org.springframework.aop.framework.AopInfrastructureBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.event.ContextClosedEvent;

/** Runs the accepted tasks of all executors while the context closes. There is one of these for each {@link Step}. */
public final class ContextDrain
        implements SmartLifecycle, ApplicationListener<ContextClosedEvent>, AopInfrastructureBean {
    public enum Step {
        /** In the phase of Boot's executor, and so under Spring's limit for it: after the web server. */
        START(ManagedExecutor.PHASE),
        /**
         * Before what tasks may need. Spring can leave the phase above too soon: it stops a component that injects an
         * executor there, whatever its own phase, and takes its callback for that of a member.
         */
        FINISH(ManagedExecutor.PHASE - 1),
        /** For tasks that components submitted as they stopped. */
        LAST(Integer.MIN_VALUE);

        private final int phase;

        Step(int phase) {
            this.phase = phase;
        }
    }

    private final PoolRegistry pools;
    private final ApplicationContext context;
    private final Step step;

    public ContextDrain(PoolRegistry pools, ApplicationContext context, Step step) {
        this.pools = pools;
        this.context = context;
        this.step = step;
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
        return step.phase;
    }

    @Override
    public void start() {}

    @Override
    public void stop() {
        if (step == Step.LAST) {
            pools.drain().finishAll();
        } else {
            pools.drain().finish();
        }
    }

    @Override
    public void stop(Runnable callback) {
        if (step == Step.START) {
            pools.drain().start(callback);
        } else {
            stop();
            callback.run();
        }
    }
}
