package io.relaxedpools.durable.broker;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.springframework.jms.annotation.JmsListener;

/** The pattern of docs/beyond-one-jvm.md: a message is a list of recipients, one a line. */
class MailingListener {
    private final Mailer mailer;

    MailingListener(Mailer mailer) {
        this.mailer = mailer;
    }

    @JmsListener(destination = "mailings")
    void onMailing(String recipients) throws InterruptedException, ExecutionException {
        List<CompletableFuture<Void>> parts = new ArrayList<>();
        for (String recipient : recipients.lines().toList()) {
            parts.add(mailer.send(recipient)); // an @Async method
        }
        // Returning acknowledges the message. Throwing gives it back to the broker.
        CompletableFuture.allOf(parts.toArray(new CompletableFuture<?>[0])).get();
    }
}
