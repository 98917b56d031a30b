package io.relaxedpools.durable.outbox;

import static io.relaxedpools.durable.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.durable.outbox.Notes.Noted;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** The order in which a keyed listener gets its events, and how the recipe's numbers restore that of the commits. */
class OrderTest {
    private Database database;

    @BeforeEach
    void startDatabase() throws SQLException {
        database = new Database();
    }

    @AfterEach
    void stopDatabase() {
        database.close();
    }

    @Test
    void aKeyKeepsTheOrderOfSubmissionAndNotThatOfTheCommits() {
        try (SteppedNode node = new SteppedNode(database)) {
            overtakenAfterItsCommit(
                    node, () -> node.publish(new Noted("first")), () -> node.publish(new Noted("second")));

            node.drain(Notes.KEY);
            assertThat(node.bean(Notes.class).heard()).containsExactly("second", "first");
        }
    }

    @Test
    void numbersRestoreTheOrderOfTheCommitsAtTheNextResubmission() {
        try (SteppedNode node = new SteppedNode(database)) {
            overtakenAfterItsCommit(node, () -> node.book("ann"), () -> node.book("ann"));
            node.drain("ann");
            assertThat(database.statuses()).containsExactly("COMPLETED", "FAILED");
            assertThat(database.ledger("ann")).containsExactly(1L);

            node.tick();
            node.drain("ann");
            assertThat(database.ledger("ann")).containsExactly(1L, 2L);
        }
    }

    @Test
    void afterARestartOldEventsComeInTheOrderOfPublicationAndNewOnesOvertakeThem() {
        try (SteppedNode node = new SteppedNode(database, "relaxed.pool.shutdown-timeout=100ms")) {
            node.hold(Notes.KEY);
            node.inTransaction(() -> {
                node.publish(new Noted("published first, committed second"));
                elsewhere(node, () -> node.publish(new Noted("published second, committed first")));
            });
            node.shutDown();
        }
        try (SteppedNode node = new SteppedNode(database)) {
            node.inTransaction(() -> node.publish(new Noted("new")));
            node.drain(Notes.KEY);
            node.letEventsGoStale();
            node.tick();
            node.tick();
            node.drain(Notes.KEY);

            assertThat(node.bean(Notes.class).heard().stream().distinct())
                    .containsExactly("new", "published first, committed second", "published second, committed first");
        }
    }

    @Test
    void aStaleEventThatStillWaitsIsDeliveredTwiceAndAppliedOnce() {
        try (SteppedNode node = new SteppedNode(database)) {
            List<CountDownLatch> keys = List.of(node.hold("ann"), node.hold(Notes.KEY));
            node.book("ann");
            node.inTransaction(() -> node.publish(new Noted("slow")));
            node.letEventsGoStale();
            node.tick();
            node.tick();
            keys.forEach(CountDownLatch::countDown);
            node.drain("ann");
            node.drain(Notes.KEY);

            assertThat(node.bean(Notes.class).heard()).hasSizeGreaterThan(1).containsOnly("slow");
            assertThat(database.ledger("ann")).containsExactly(1L);
            assertThat(node.failures).isEmpty();
        }
    }

    @Test
    void twoNodesDoNotShareAKeyAndTheLedgersPrimaryKeyStopsTheSecond() {
        CountDownLatch written = new CountDownLatch(1);
        CountDownLatch mayCommit = new CountDownLatch(1);
        Ledger.BeforeCommit waits = event -> {
            written.countDown();
            mayCommit.await();
        };
        try (SteppedNode first = new SteppedNode(database, waits);
                SteppedNode second = new SteppedNode(database)) {
            first.book("ann");
            await().until(() -> written.getCount() == 0);

            second.letEventsGoStale();
            second.tick();
            second.tick();
            await().until(() -> database.isWaitingToAppend() || !second.failures.isEmpty());
            mayCommit.countDown();
            first.drain("ann");
            second.drain("ann");

            assertThat(second.failures.peek()).hasMessageContaining("insert into ledger");
            second.runUntil(database::isAllCompleted);
            assertThat(database.ledger("ann")).containsExactly(1L);
        }
    }

    /** Runs a whole second transaction between the commit of the first and the submission of its listeners. */
    private static void overtakenAfterItsCommit(SteppedNode node, Runnable first, Runnable second) {
        node.inTransaction(() -> {
            first.run();
            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                @Override
                public void afterCommit() {
                    elsewhere(node, second);
                }
            });
        });
    }

    private static void elsewhere(SteppedNode node, Runnable transaction) {
        CompletableFuture.runAsync(() -> node.inTransaction(transaction)).join();
    }
}
