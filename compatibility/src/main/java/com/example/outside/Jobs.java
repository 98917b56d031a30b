package com.example.outside;

import java.util.concurrent.CompletableFuture;
import org.springframework.scheduling.annotation.Async;
import org.springframework.stereotype.Component;

@Component
class Jobs {

    @Async
    CompletableFuture<Place> place() {
        Thread thread = Thread.currentThread();
        return CompletableFuture.completedFuture(new Place(thread.getName(), thread.getContextClassLoader()));
    }

    @Async("mail")
    CompletableFuture<Thread> mailThread() {
        return CompletableFuture.completedFuture(Thread.currentThread());
    }

    @Async
    void run(Runnable body) {
        body.run();
    }

    /** Read within the task, since a virtual thread forgets its class loader as it ends. */
    record Place(String thread, ClassLoader loader) {}
}
