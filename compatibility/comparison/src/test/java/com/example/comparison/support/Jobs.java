package com.example.comparison.support;

import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.springframework.scheduling.annotation.Async;

/** An application's {@code @Async} methods. */
public class Jobs {
    @Async
    public void run(Runnable work) {
        work.run();
    }

    @Async
    public <T> CompletableFuture<T> call(Supplier<T> work) {
        return CompletableFuture.completedFuture(work.get());
    }
}
