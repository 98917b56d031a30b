package io.relaxedpools.spring.internal.settings;

import java.time.Duration;
import java.util.Optional;

/**
 * How an executor ends, in the order of the components. Our own {@code shutdown-timeout} decides alone. Otherwise Boot's
 * keys mean what they do in {@code ExecutorConfigurationSupport} or, with Boot's virtual threads, in {@code
 * SimpleAsyncTaskExecutor}.
 *
 * <p>With Boot's thread pool, {@code await-termination} skips the drain, waits for the period and lets the tasks run
 * on. {@code accept-tasks-after-context-close} skips the drain and interrupts. A period alone is waited for after the
 * interrupt. With Boot's virtual threads nothing is interrupted, unless {@code await-termination} has a period, which
 * is waited for first, or {@code cancel-remaining-tasks-on-close} is set.
 *
 * @param drain how long it goes on accepting and running tasks while the context's phases stop
 * @param ownTimeout whether {@code drain} is our own setting, which outlasts Spring's limit and ends in the interrupt
 * @param beforeInterrupt how long its destruction waits for the accepted tasks
 * @param interrupts whether it then interrupts and cancels those that are left; if not, they run on
 * @param afterInterrupt how long it waits for the interrupted ones, where a key says so
 * @param threadPerTask whether it stands for Boot's executor without a pool
 */
public record ShutdownPolicy(
        Duration drain,
        boolean ownTimeout,
        Duration beforeInterrupt,
        boolean interrupts,
        Duration afterInterrupt,
        boolean threadPerTask) {
    private static final Duration NONE = Duration.ZERO;
    private static final Duration SPRINGS_PHASE_TIMEOUT = Duration.ofSeconds(30);

    static ShutdownPolicy of(SettingValues values, boolean virtual) {
        boolean await = values.get(BootKeys.AWAIT_TERMINATION).orElse(false);
        boolean accept = values.get(BootKeys.ACCEPT_AFTER_CLOSE).orElse(false);
        boolean cancel = values.get(PerTaskKeys.CANCEL_ON_CLOSE).orElse(false);
        Duration period = atLeastZero(values.get(BootKeys.AWAIT_PERIOD).orElse(NONE));
        boolean perTask = values.get(PoolKeys.VIRTUAL_UNLESS_PINNED).orElse(false)
                && (virtual || await || accept || cancel || !period.isZero());

        Optional<Duration> own = values.get(PoolKeys.SHUTDOWN_TIMEOUT);
        if (own.isPresent()) {
            return new ShutdownPolicy(own.get(), true, NONE, true, NONE, perTask);
        }
        Duration phase = atLeastZero(values.get(BootKeys.PHASE_TIMEOUT).orElse(SPRINGS_PHASE_TIMEOUT));
        if (perTask) {
            Duration wait = await ? period : NONE;
            return cancel
                    ? new ShutdownPolicy(NONE, false, NONE, true, wait, true)
                    : new ShutdownPolicy(phase, false, wait, !wait.isZero(), NONE, true);
        }
        if (await) {
            return new ShutdownPolicy(NONE, false, period, false, NONE, false);
        }
        return new ShutdownPolicy(accept ? NONE : phase, false, NONE, true, period, false);
    }

    /** Boot would have started every task already, so only those that still wait are drained, and only in the last phase. */
    public boolean drainsOnlyBacklog() {
        return threadPerTask && !ownTimeout;
    }

    /** Returns how long closing waits for tasks that it has not interrupted. */
    public Duration timeout() {
        return drain.plus(beforeInterrupt);
    }

    private static Duration atLeastZero(Duration duration) {
        return duration.isNegative() ? NONE : duration;
    }
}
