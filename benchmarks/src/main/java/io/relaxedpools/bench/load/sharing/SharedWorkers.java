package io.relaxedpools.bench.load.sharing;

import io.github.resilience4j.bulkhead.BulkheadFullException;
import io.github.resilience4j.bulkhead.ThreadPoolBulkhead;
import io.github.resilience4j.bulkhead.ThreadPoolBulkheadConfig;
import io.relaxedpools.bench.load.contenders.Contenders;
import io.relaxedpools.bench.load.contenders.Specs;
import io.relaxedpools.executor.GroupSpec;
import io.relaxedpools.executor.RelaxedExecutor;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.task.ThreadPoolTaskExecutorBuilder;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** Eight threads in all, and a contender's way of dividing them among methods. The fork's exit ends them. */
public final class SharedWorkers {
    public static final String POOL_EACH = "boot-pool-each";
    public static final String BULKHEAD = "resilience4j-bulkhead";
    static final int WORKERS = 8;

    private final String name;
    private @Nullable RelaxedExecutor ours;
    private @Nullable Executor common;

    SharedWorkers(String name) {
        this.name = name;
    }

    /**
     * Returns one method's way in.
     *
     * @param spec its settings with us
     * @param threads its part of the eight, where it has a pool of its own
     * @param queue the length of its bulkhead's queue
     */
    Executor method(GroupSpec spec, int threads, int queue) {
        return switch (name) {
            case Contenders.BOOT -> {
                common = common != null ? common : bootPool(WORKERS);
                yield common;
            }
            case POOL_EACH -> bootPool(threads);
            case BULKHEAD -> bulkhead(spec.toString(), threads, queue);
            default -> ours().group(spec);
        };
    }

    RelaxedExecutor ours() {
        ours = ours != null
                ? ours
                : RelaxedExecutor.builder(Specs.parse(name))
                        .workers(WORKERS)
                        .fair()
                        .build();
        return ours;
    }

    private static Executor bootPool(int threads) {
        ThreadPoolTaskExecutor pool =
                new ThreadPoolTaskExecutorBuilder().corePoolSize(threads).build();
        pool.initialize();
        return pool;
    }

    private static Executor bulkhead(String name, int threads, int queue) {
        ThreadPoolBulkhead bulkhead = ThreadPoolBulkhead.of(
                name,
                ThreadPoolBulkheadConfig.custom()
                        .coreThreadPoolSize(threads)
                        .maxThreadPoolSize(threads)
                        .queueCapacity(queue)
                        .build());
        return task -> {
            try {
                var unused = bulkhead.submit(task);
            } catch (BulkheadFullException e) {
                throw new RejectedExecutionException(e);
            }
        };
    }
}
