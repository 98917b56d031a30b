package io.relaxedpools.sample.load;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.executor.RelaxedExecutor;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.springframework.boot.task.ThreadPoolTaskExecutorBuilder;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** A kind of executor in a run. Each turn gets a new one, so the application's own executor and meters stay apart. */
record Contender(String name, Supplier<Started> starter) {
    /** Boot's default pool size. */
    private static final int WORKERS = 8;

    record Started(Executor executor, LongSupplier backlog, Runnable stopper) {}

    /** Returns Boot's default executor, then every algorithm with its default settings. */
    static List<Contender> all() {
        List<Contender> all = new ArrayList<>();
        all.add(new Contender("Boot default", Contender::startBootDefault));
        for (Algorithm algorithm : Algorithm.values()) {
            String name = algorithm.name().toLowerCase(Locale.ROOT).replace('_', '-');
            all.add(new Contender(name, () -> startRelaxed(algorithm)));
        }
        return all;
    }

    private static Started startBootDefault() {
        ThreadPoolTaskExecutor executor = new ThreadPoolTaskExecutorBuilder()
                .corePoolSize(WORKERS)
                .allowCoreThreadTimeOut(true)
                .threadNamePrefix("load-worker-")
                .build();
        executor.initialize();
        return new Started(executor, executor::getQueueSize, executor::shutdown);
    }

    private static Started startRelaxed(Algorithm algorithm) {
        RelaxedExecutor executor = RelaxedExecutor.builder(PoolSpec.of(algorithm))
                .workers(WORKERS)
                .threadNamePrefix("load-worker-")
                .build();
        return new Started(executor, executor.stats()::size, executor::close);
    }
}
