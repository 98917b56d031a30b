package io.relaxedpools.executor;

import io.relaxedpools.internal.Ranges;
import io.relaxedpools.internal.spi.Engine.Rate;
import io.relaxedpools.internal.spi.Engine.Rules;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An immutable description of a {@link TaskGroup}. Each method returns a changed copy, and refuses a bad value at once with
 * an {@link IllegalArgumentException}. By default a group has weight 1 and no limits.
 */
public final class GroupSpec {
    private final Rules rules;

    private GroupSpec(Rules rules) {
        this.rules = rules;
    }

    /** Describes the group of the given name, which messages and meters show. */
    public static GroupSpec of(String name) {
        if (Objects.requireNonNull(name, "name").isBlank() || name.equals(Rules.UNGROUPED)) {
            throw new IllegalArgumentException("a group cannot be named '" + name + "'");
        }
        return new GroupSpec(Rules.of(name));
    }

    /** Sets its share of worker time while several groups have a backlog: 1 to 1,000. */
    public GroupSpec withWeight(int weight) {
        Ranges.check("weight", weight, 1, Rules.MOST_WEIGHT);
        return with(weight, rules.concurrency(), rules.rate(), rules.capacity());
    }

    /** Sets how many of its tasks may run at once, on workers and on callers together. */
    public GroupSpec withConcurrency(int concurrency) {
        Ranges.check("concurrency", concurrency, 1, Integer.MAX_VALUE);
        return with(rules.weight(), concurrency, rules.rate(), rules.capacity());
    }

    /**
     * Lets a controller find how many of its tasks should run at once, as {@link RelaxedExecutorBuilder#autoWorkers()} does
     * for each group without a concurrency. It leaves an eighth of the executor's workers to other groups.
     */
    public GroupSpec withAutoConcurrency() {
        return with(rules.weight(), Rules.AUTO, rules.rate(), rules.capacity());
    }

    /** Sets how many of its tasks may start in a period of up to 365 days. They are evenly spaced. */
    public GroupSpec withRate(int tasks, Duration per) {
        Ranges.check("tasks", tasks, 1, Integer.MAX_VALUE);
        if (aboveZero("per", per).compareTo(Rules.LONGEST_PERIOD) > 0) {
            throw new IllegalArgumentException("per must be at most 365 days, but was " + per);
        }
        return with(rules.weight(), rules.concurrency(), new Rate(tasks, per), rules.capacity());
    }

    /** Sets how many of its tasks may wait. Beyond that, the executor's {@link Overload} policy applies. */
    public GroupSpec withCapacity(int capacity) {
        return with(rules.weight(), rules.concurrency(), rules.rate(), Ranges.capacity(capacity));
    }

    /** Sets how long a task may wait. After that it never runs, and has timed out. */
    public GroupSpec withMaxWait(Duration maxWait) {
        return with(aboveZero("maxWait", maxWait), rules.timeout(), rules.runTimeout());
    }

    /** Sets the time that a task has from its submission. After that it never runs, or is interrupted. */
    public GroupSpec withTimeout(Duration timeout) {
        return with(rules.maxWait(), aboveZero("timeout", timeout), rules.runTimeout());
    }

    /** Sets the time that a task has from its start. After that it is interrupted. */
    public GroupSpec withRunTimeout(Duration runTimeout) {
        return with(rules.maxWait(), rules.timeout(), aboveZero("runTimeout", runTimeout));
    }

    private static Duration aboveZero(String name, Duration value) {
        if (Objects.requireNonNull(value, name).compareTo(Duration.ZERO) <= 0) {
            throw new IllegalArgumentException(name + " must be above zero, but was " + value);
        }
        return value;
    }

    private GroupSpec with(int weight, int concurrency, @Nullable Rate rate, int capacity) {
        return new GroupSpec(new Rules(
                rules.name(),
                weight,
                concurrency,
                rate,
                capacity,
                rules.maxWait(),
                rules.timeout(),
                rules.runTimeout()));
    }

    private GroupSpec with(@Nullable Duration maxWait, @Nullable Duration timeout, @Nullable Duration runTimeout) {
        return new GroupSpec(new Rules(
                rules.name(),
                rules.weight(),
                rules.concurrency(),
                rules.rate(),
                rules.capacity(),
                maxWait,
                timeout,
                runTimeout));
    }

    Rules rules() {
        return rules;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof GroupSpec spec && rules.equals(spec.rules);
    }

    @Override
    public int hashCode() {
        return rules.hashCode();
    }

    @Override
    public String toString() {
        return "GroupSpec[" + rules.name() + "]";
    }
}
