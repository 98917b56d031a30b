package io.relaxedpools.sample.load;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.executor.GroupSpec;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.executor.RelaxedExecutorBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Executor;
import java.util.function.IntSupplier;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.springframework.boot.task.ThreadPoolTaskExecutorBuilder;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** A kind of executor in a run. Each turn gets a new one, so the application's own executor and meters stay apart. */
record Contender(String name, Supplier<Started> starter) {
    /** Boot's default pool size. */
    private static final int WORKERS = 8;

    /** The default ceiling of {@code workers: auto}. */
    static final int MAX_AUTO_WORKERS = 256;

    /** An executor in use. {@code workers} gives how many tasks it lets run at once. */
    record Started(Executor executor, Executor urgent, LongSupplier backlog, IntSupplier workers, Runnable stopper) {}

    /**
     * Returns Boot's default executor, the algorithms with as many workers, and one that sizes itself. Tasks that wait
     * make all algorithms alike, so one then stands for the rest. A flood meets only Boot's and a fair one.
     */
    static List<Contender> of(Load load) {
        List<Contender> all = new ArrayList<>();
        all.add(new Contender("Boot default", Contender::startBootDefault));
        if (load.flood()) {
            all.add(new Contender("salsa, fair", Contender::startFair));
            return all;
        }
        for (Algorithm algorithm : load.service() == null ? List.of(Algorithm.values()) : List.of(Algorithm.SALSA)) {
            String name = algorithm.name().toLowerCase(Locale.ROOT).replace('_', '-');
            all.add(new Contender(name, () -> start(relaxed(algorithm).workers(WORKERS))));
        }
        all.add(new Contender(
                "salsa, workers: auto",
                () -> start(relaxed(Algorithm.SALSA).autoWorkers().maxWorkers(MAX_AUTO_WORKERS))));
        return all;
    }

    private static Started startBootDefault() {
        ThreadPoolTaskExecutor executor = new ThreadPoolTaskExecutorBuilder()
                .corePoolSize(WORKERS)
                .allowCoreThreadTimeOut(true)
                .threadNamePrefix("load-worker-")
                .build();
        executor.initialize();
        return new Started(executor, executor, executor::getQueueSize, executor::getCorePoolSize, executor::shutdown);
    }

    /** With a group for each kind of call, as {@code relaxed.pool.fair} makes one for each method. */
    private static Started startFair() {
        RelaxedExecutor executor =
                relaxed(Algorithm.SALSA).workers(WORKERS).fair().build();
        return new Started(
                executor.group(GroupSpec.of("flood")),
                executor.group(GroupSpec.of("urgent")),
                executor.stats()::size,
                executor::workers,
                executor::close);
    }

    private static RelaxedExecutorBuilder relaxed(Algorithm algorithm) {
        return RelaxedExecutor.builder(PoolSpec.of(algorithm)).threadNamePrefix("load-worker-");
    }

    private static Started start(RelaxedExecutorBuilder builder) {
        RelaxedExecutor executor = builder.build();
        return new Started(executor, executor, executor.stats()::size, executor::workers, executor::close);
    }
}
