package io.relaxedpools.bench.load.sizing;

import com.netflix.concurrency.limits.Limit;
import com.netflix.concurrency.limits.limit.Gradient2Limit;
import com.netflix.concurrency.limits.limit.VegasLimit;
import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.contenders.Specs;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.executor.RelaxedExecutorBuilder;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.function.IntSupplier;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/**
 * A contender of the sizing workloads.
 *
 * @param workers the controller's target, or else the threads that there are; 0 where each task has its own
 */
public record SizedExecutor(ExecutorService executor, IntSupplier workers) {
    public static final String AUTO = "salsa-auto";
    public static final String GROWTH = "salsa-growth";
    public static final String GRADIENT = "netflix-gradient2";
    public static final String VEGAS = "netflix-vegas";
    /** The number of workers follows. */
    public static final String FIXED = "fixed:";

    public static final int CEILING = 256;
    private static final int BOOT_THREADS = 8;

    static SizedExecutor of(String name) {
        RelaxedExecutorBuilder salsa = RelaxedExecutor.builder(Specs.parse("salsa"));
        return switch (name) {
            case AUTO -> {
                RelaxedExecutor auto = salsa.autoWorkers().maxWorkers(CEILING).build();
                yield new SizedExecutor(auto, auto::workers);
            }
            case GROWTH ->
                counting(salsa.workers(BOOT_THREADS).maxWorkers(CEILING).build());
            case GRADIENT ->
                following(Gradient2Limit.newBuilder()
                        .minLimit(1)
                        .maxConcurrency(CEILING)
                        .build());
            case VEGAS ->
                following(VegasLimit.newBuilder().maxConcurrency(CEILING).build());
            case Contenders.BOOT -> boot();
            case Contenders.VIRTUAL -> new SizedExecutor(Contenders.executor(name, Integer.MAX_VALUE), () -> 0);
            default -> counting(salsa.workers(fixedSize(name)).build());
        };
    }

    /** Returns whether the contender needs time to find its size. */
    static boolean adapts(String name) {
        return List.of(AUTO, GROWTH, GRADIENT, VEGAS).contains(name);
    }

    private static int fixedSize(String name) {
        if (!name.matches(FIXED + "\\d+")) {
            throw new IllegalArgumentException("unknown contender '" + name + "'; allowed: "
                    + String.join(
                            ", ", AUTO, GROWTH, GRADIENT, VEGAS, Contenders.BOOT, Contenders.VIRTUAL, FIXED + "N"));
        }
        return Integer.parseInt(name.substring(FIXED.length()));
    }

    private static SizedExecutor following(Limit limit) {
        return new SizedExecutor(new LimitedPool(limit), limit::getLimit);
    }

    private static SizedExecutor counting(RelaxedExecutor executor) {
        return new SizedExecutor(executor, () -> executor.stats().liveWorkers());
    }

    private static SizedExecutor boot() {
        ThreadPoolTaskExecutor boot = new ThreadPoolTaskExecutor();
        boot.setCorePoolSize(BOOT_THREADS);
        boot.setAllowCoreThreadTimeOut(true);
        boot.initialize();
        return new SizedExecutor(boot.getThreadPoolExecutor(), boot::getPoolSize);
    }

    /** Drops the backlog, and interrupts the tasks under way. */
    void stop() throws InterruptedException {
        executor.shutdownNow();
        Contenders.close(executor);
    }
}
