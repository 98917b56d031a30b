package com.example.released;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.PoolStats.FenceMode;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.spring.RelaxedPoolBuilder;
import io.relaxedpools.spring.RelaxedTask;
import io.relaxedpools.spring.RelaxedTaskExecutor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.springframework.scheduling.annotation.Async;

/** Uses what 0.2.0 added. {@link Main} finds it by name, as it is compiled only against the releases that have it. */
public final class KeysAndSizingApi implements Addition {
    private static final List<Integer> NUMBERS = IntStream.range(0, 500).boxed().toList();

    static class Orders {
        @Async
        @RelaxedTask(key = "#p0")
        CompletableFuture<Boolean> add(String customer, List<Integer> seen, int number) {
            return CompletableFuture.completedFuture(seen.add(number));
        }

        @Async
        @RelaxedTask(timeout = "50ms")
        CompletableFuture<Boolean> hang() throws InterruptedException {
            return CompletableFuture.completedFuture(new CountDownLatch(1).await(1, TimeUnit.MINUTES));
        }
    }

    @Override
    public List<String> use() throws Exception {
        RelaxedExecutor executor = RelaxedExecutor.builder(
                        PoolSpec.of(Algorithm.SALSA).withMembarrier())
                .autoWorkers()
                .maxWorkers(20)
                .stuckAfter(Duration.ofMinutes(1))
                .build();
        expectOrder(executor.forKey("a"));
        Expect.equal(20, executor.maxWorkers());
        executor.shutdown();

        try (Application app = Application.start(List.of(), Orders.class)) {
            expectOrder(app.context()
                    .getBean(Application.MAIN, RelaxedTaskExecutor.class)
                    .forKey("a"));
            expectOrder(app.context()
                    .getBean(RelaxedPoolBuilder.class)
                    .autoWorkers()
                    .fence(FenceMode.FULL)
                    .buildExecutor("built")
                    .forKey("a"));

            Orders orders = app.context().getBean(Orders.class);
            List<Integer> seen = new ArrayList<>();
            NUMBERS.stream()
                    .map(number -> orders.add("a", seen, number))
                    .toList()
                    .forEach(CompletableFuture::join);
            Expect.equal(NUMBERS, seen);
            Expect.equal(
                    true,
                    orders.hang()
                            .handle((value, e) -> e instanceof TimeoutException)
                            .get());
            return Names.meters(app.context()).map(meter -> "meter " + meter).toList();
        }
    }

    private static void expectOrder(Executor key) {
        List<Integer> seen = new ArrayList<>();
        NUMBERS.forEach(number -> key.execute(() -> seen.add(number)));
        Expect.equal(NUMBERS, CompletableFuture.supplyAsync(() -> seen, key).join());
    }
}
