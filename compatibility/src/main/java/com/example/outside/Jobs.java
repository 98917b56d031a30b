package com.example.outside;

import java.util.concurrent.CompletableFuture;
import org.springframework.scheduling.annotation.Async;
import org.springframework.stereotype.Component;

@Component
class Jobs {

    @Async
    CompletableFuture<Thread> thread() {
        return CompletableFuture.completedFuture(Thread.currentThread());
    }

    @Async("mail")
    CompletableFuture<Thread> mailThread() {
        return CompletableFuture.completedFuture(Thread.currentThread());
    }

    @Async
    void run(Runnable body) {
        body.run();
    }
}
