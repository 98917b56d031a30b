package io.relaxedpools.internal.task;

import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.spi.Engine.Rules;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A method's own time limits, and what its group's present rules make of them. */
public final class MethodLimits implements Engine.Limits {
    private final @Nullable Duration timeout;
    private final @Nullable Duration runTimeout;
    private final String caller;
    private final String subject;
    private volatile Combined combined;

    private record Combined(@Nullable Rules rules, @Nullable TimeLimits limits) {}

    public MethodLimits(@Nullable Duration timeout, @Nullable Duration runTimeout, String caller, String subject) {
        this.timeout = timeout;
        this.runTimeout = runTimeout;
        this.caller = caller;
        this.subject = subject;
        this.combined = combine(null);
    }

    /** Returns null if a call has no limit. */
    @SuppressWarnings("ReferenceEquality")
    @Nullable
    TimeLimits in(Engine.@Nullable Group group) {
        Rules rules = group == null ? null : group.rules();
        Combined known = combined;
        if (known.rules != rules) {
            known = combine(rules);
            combined = known;
        }
        return known.limits;
    }

    private Combined combine(@Nullable Rules rules) {
        Duration whole = rules != null && rules.timeout() != null ? rules.timeout() : timeout;
        Duration run = rules != null && rules.runTimeout() != null ? rules.runTimeout() : runTimeout;
        Duration wait = rules == null ? null : rules.maxWait();
        boolean none = whole == null && run == null && wait == null;
        return new Combined(rules, none ? null : new TimeLimits(whole, run, wait, caller, subject));
    }
}
