package io.relaxedpools.spring.internal.method;

import static io.relaxedpools.spring.internal.task.ManagedExecutor.LOG;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a {@code @RelaxedTask} that cannot apply stops the start-up. It does not where the application has
 * evidently turned asynchronous calls or our pool off, and those methods are named in one warning.
 */
final class UnusedOptions {
    private final boolean switchedOff;
    private final Set<BeanMethod> seen = new HashSet<>();
    /** The methods that no warning has named yet, by reason. */
    private final Map<String, List<String>> pending = new LinkedHashMap<>();

    UnusedOptions(boolean switchedOff) {
        this.switchedOff = switchedOff;
    }

    boolean isSwitchedOff() {
        return switchedOff;
    }

    void onOtherExecutor(BeanMethod method, TaskOptions options, @Nullable Executor executor) {
        if (switchedOff) {
            add(method, options, "relaxed.pool.enabled is false");
        } else if (isKnown(method) || (executor != null && runsInPlace(executor))) {
            add(method, options, "the executor runs each call in place");
        } else {
            throw method.misuse("its executor is not a RelaxedTaskExecutor. Name one in @Async, or make the "
                    + "relaxed pool the default executor");
        }
    }

    /** @param why what keeps calls from us, although they may well be asynchronous */
    void notIntercepted(BeanMethod method, TaskOptions options, String why) {
        if (!switchedOff) {
            throw method.misuse(why);
        }
        add(method, options, "relaxed.pool.enabled is false");
    }

    void withoutAsync(BeanMethod method, TaskOptions options) {
        add(method, options, "there is no @EnableAsync, so each call runs in place");
    }

    /** By trying it, since tests wrap Spring's {@code SyncTaskExecutor}, or use {@code Runnable::run}. */
    private static boolean runsInPlace(Executor executor) {
        AtomicReference<@Nullable Thread> ranOn = new AtomicReference<>();
        try {
            executor.execute(() -> ranOn.set(Thread.currentThread()));
        } catch (RuntimeException e) {
            return false;
        }
        return Thread.currentThread().equals(ranOn.get());
    }

    private synchronized boolean isKnown(BeanMethod method) {
        return seen.contains(method);
    }

    private synchronized void add(BeanMethod method, TaskOptions options, String reason) {
        if (seen.add(method) && !options.names().isEmpty()) {
            pending.computeIfAbsent(reason, any -> new ArrayList<>())
                    .add(method.name() + " (" + String.join(", ", options.names()) + ")");
        }
    }

    synchronized void warn() {
        if (!pending.isEmpty()) {
            LOG.warn(pending.entrySet().stream()
                    .map(entry -> "The options of @RelaxedTask do not apply, as " + entry.getKey() + ": "
                            + entry.getValue().stream().sorted().collect(Collectors.joining(", ")))
                    .collect(Collectors.joining(". ")));
            pending.clear();
        }
    }
}
