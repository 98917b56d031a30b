package io.relaxedpools.durable.broker;

import java.util.concurrent.CompletableFuture;
import org.springframework.scheduling.annotation.Async;

/** Does one part of a message's work on the application's executor. */
class Mailer {

    interface Outbox {
        void put(String recipient) throws InterruptedException;
    }

    private final Outbox outbox;

    Mailer(Outbox outbox) {
        this.outbox = outbox;
    }

    @Async
    CompletableFuture<Void> send(String recipient) throws InterruptedException {
        outbox.put(recipient);
        return CompletableFuture.completedFuture(null);
    }
}
