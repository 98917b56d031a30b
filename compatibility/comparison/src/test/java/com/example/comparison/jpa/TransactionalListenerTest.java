package com.example.comparison.jpa;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.Await;
import com.example.comparison.support.OwnExecutors;
import com.example.comparison.support.Place;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.scheduling.annotation.Async;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.support.TransactionTemplate;

class TransactionalListenerTest {
    private static final int ORDERS = 120;

    @ParameterizedTest
    @EnumSource(names = {"NONE", "ONE"})
    void anAsyncListenerWritesOnceForEachCommitAndNeverForARollback(OwnExecutors executors) {
        String threads = executors == OwnExecutors.NONE ? DEFAULT_EXECUTOR : "own-";
        try (var app = Database.app(Receipts.class).with(executors).start()) {
            Entries entries = app.getBean(Entries.class);
            BlockingQueue<Receipt> receipts = new LinkedBlockingQueue<>();
            for (int i = 0; i < 2 * ORDERS; i++) {
                boolean rollBack = i % 2 == 0;
                var order = new Order("order " + i, receipts);
                app.getBean(TransactionTemplate.class).executeWithoutResult(transaction -> {
                    entries.save(new Entry(order.name()));
                    app.publishEvent(order);
                    if (rollBack) {
                        transaction.setRollbackOnly();
                    }
                });
            }

            for (int i = 0; i < ORDERS; i++) {
                Receipt receipt = Await.next(receipts);
                assertThat(receipt.place().thread()).startsWith(threads);
                assertThat(receipt.sawOrder()).as("the order was committed").isTrue();
            }
            assertThat(entries.count()).isEqualTo(2 * ORDERS);
        }
    }

    record Order(String name, BlockingQueue<Receipt> receipts) {}

    record Receipt(Place place, boolean sawOrder) {}

    static class Receipts {
        private final Entries entries;

        Receipts(Entries entries) {
            this.entries = entries;
        }

        /** On the publisher's thread, the write would join a finished transaction and be lost. */
        @Async
        @TransactionalEventListener
        public void write(Order order) {
            boolean sawOrder = entries.existsById(order.name());
            entries.save(new Entry("receipt for " + order.name()));
            order.receipts().add(new Receipt(Place.here(), sawOrder));
        }
    }
}
