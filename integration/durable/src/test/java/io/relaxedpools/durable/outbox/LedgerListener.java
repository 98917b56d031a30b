package io.relaxedpools.durable.outbox;

import io.relaxedpools.spring.RelaxedTask;
import org.springframework.modulith.events.ApplicationModuleListener;
import org.springframework.modulith.events.EventPublication.Status;
import org.springframework.modulith.events.IncompleteEventPublications;
import org.springframework.scheduling.annotation.Scheduled;

/** The Modulith recipe of docs/beyond-one-jvm.md. */
class LedgerListener {
    private final Ledger ledger;
    private final IncompleteEventPublications publications;

    LedgerListener(Ledger ledger, IncompleteEventPublications publications) {
        this.ledger = ledger;
        this.publications = publications;
    }

    @ApplicationModuleListener
    @RelaxedTask(key = "#event.account", timeout = "${ledger.timeout}")
    void on(Booked event) {
        long next = ledger.lastNumber(event.account()) + 1;
        if (event.number() > next) {
            throw new IllegalStateException("Too early: " + event);
        }
        if (event.number() == next) { // otherwise a duplicate
            ledger.append(event);
        }
    }

    @Scheduled(fixedDelay = 10_000)
    void resubmit() {
        publications.resubmitIncompletePublications(it -> it.getStatus() == Status.FAILED);
    }
}
