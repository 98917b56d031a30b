package io.relaxedpools.durable.outbox;

import static io.relaxedpools.durable.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.modulith.events.IncompleteEventPublications;
import org.springframework.modulith.events.core.EventPublicationRegistry;
import org.springframework.test.util.AopTestUtils;
import org.springframework.test.util.ReflectionTestUtils;

/** Each way in which the executor can end a listener's call early, and that the recipe then loses no event. */
class UnfinishedCallTest {
    private static final String IN_A_GROUP = "relaxed.groups.ledger.methods=LedgerListener.on";

    private final AtomicBoolean hasHung = new AtomicBoolean();
    private Database database;

    @BeforeEach
    void startDatabase() throws SQLException {
        database = new Database();
    }

    @AfterEach
    void stopDatabase() {
        database.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"ledger.timeout=1s", "relaxed.groups.ledger.max-wait=1s " + IN_A_GROUP})
    void aCallThatTimesOutWhileItWaitsComesAgainOnceItIsStale(String settings) {
        try (SteppedNode node = new SteppedNode(database, settings.split(" "))) {
            CountDownLatch key = node.hold("ann");
            node.book("ann");
            await().until(() -> !node.failures.isEmpty());
            assertThat(node.failures).singleElement().isInstanceOf(TimeoutException.class);
            key.countDown();

            assertOnlyStalenessBringsItBack(node, "PUBLISHED");
        }
    }

    @Test
    void aResubmittedCallThatTimesOutWhileItWaitsComesAgainOnceItIsStale() {
        try (SteppedNode node = new SteppedNode(database, "ledger.timeout=1s")) {
            CountDownLatch key = node.hold("ann");
            node.book("ann");
            await().until(() -> node.failures.size() == 1);
            node.bean(IncompleteEventPublications.class).resubmitIncompletePublications(any -> true);
            await().until(() -> node.failures.size() == 2);
            key.countDown();

            // This is also what republish-outstanding-events-on-restart does.
            node.bean(IncompleteEventPublications.class).resubmitIncompletePublications(any -> true);

            assertOnlyStalenessBringsItBack(node, "RESUBMITTED");
        }
    }

    @Test
    void aCallThatTimesOutWhileItRunsIsRolledBackAndComesAgain() {
        try (SteppedNode node = new SteppedNode(database, this::hangOnce, "ledger.timeout=1s")) {
            timeOutWhileRunning(node);
            assertThat(database.statuses()).containsExactly("FAILED");

            node.runUntil(database::isAllCompleted);
            assertThat(database.ledger("ann")).containsExactly(1L);
        }
    }

    /** To record the failure, the thread has to wait for a connection, which Hikari refuses if it is interrupted. */
    @Test
    void soDoesOneThatFindsNoIdleConnectionAfterwards() {
        AtomicReference<HikariDataSource> pool = new AtomicReference<>();
        Ledger.BeforeCommit losesTheConnections = event -> {
            pool.get().getHikariPoolMXBean().softEvictConnections();
            hangOnce(event);
        };
        try (SteppedNode node = new SteppedNode(
                database, losesTheConnections, "ledger.timeout=1s", "spring.datasource.hikari.minimum-idle=0")) {
            pool.set(node.bean(HikariDataSource.class));
            timeOutWhileRunning(node);
            assertThat(database.statuses()).containsExactly("FAILED");

            node.runUntil(database::isAllCompleted);
            assertThat(database.ledger("ann")).containsExactly(1L);
        }
    }

    /** Once Modulith lets go of it, the page's warning can go. */
    @Test
    void modulithKeepsTheEventOfACallThatNeverStartedInMemory() {
        try (SteppedNode node = new SteppedNode(database, "ledger.timeout=1s")) {
            CountDownLatch key = node.hold("ann");
            node.book("ann");
            await().until(() -> !node.failures.isEmpty());
            key.countDown();
            node.runUntil(database::isAllCompleted);
            node.drain("ann");

            Object registry = AopTestUtils.getUltimateTargetObject(node.bean(EventPublicationRegistry.class));
            assertThat((Iterable<?>) ReflectionTestUtils.getField(registry, "inProgress"))
                    .isNotEmpty();
        }
    }

    @Test
    void aRejectedCallDoesNotFailItsPublisherAndComesAgainOnceItIsStale() {
        try (SteppedNode node = new SteppedNode(database, "relaxed.pool.capacity=1")) {
            CountDownLatch key = node.hold("ann");
            node.book("ann");
            node.book("ann");
            key.countDown();
            await().until(() -> database.statuses().get(0).equals("COMPLETED"));

            node.tick();
            node.drain("ann");
            assertThat(database.statuses()).containsExactly("COMPLETED", "PUBLISHED");

            node.runUntil(database::isAllCompleted);
            assertThat(database.ledger("ann")).containsExactly(1L, 2L);
        }
    }

    @Test
    void aCallThatIsDroppedAtShutdownComesAgainOnceItIsStale() {
        try (SteppedNode node = new SteppedNode(database, "relaxed.pool.shutdown-timeout=100ms")) {
            node.hold("ann");
            node.book("ann");
            node.shutDown();
        }
        try (SteppedNode node = new SteppedNode(database)) {
            assertOnlyStalenessBringsItBack(node, "PUBLISHED");
        }
    }

    /** Modulith's other way, {@code FailedEventPublications.resubmit}, takes only the oldest 100 by default. */
    @Test
    void aFailedCallComesAgainAtOnceEvenBehindManyThatAlwaysFail() {
        AtomicBoolean thrown = new AtomicBoolean();
        Ledger.BeforeCommit throwsOnce = event -> {
            if (!thrown.getAndSet(true)) {
                throw new IllegalStateException("The disk is full");
            }
        };
        try (SteppedNode node = new SteppedNode(database, throwsOnce)) {
            node.inTransaction(() -> {
                for (int i = 0; i < 100; i++) {
                    node.publish(new Booked("bob", 2 + i));
                }
            });
            node.book("ann");
            await().until(() -> node.failures.size() == 101);
            assertThat(database.statuses()).containsOnly("FAILED");
            assertThat(database.ledger("ann")).isEmpty();

            node.tick();

            await().until(() -> database.ledger("ann").equals(List.of(1L)));
        }
    }

    private void hangOnce(Booked event) throws InterruptedException {
        if (!hasHung.getAndSet(true)) {
            new CountDownLatch(1).await();
        }
    }

    private void timeOutWhileRunning(SteppedNode node) {
        node.book("ann");
        await().until(() -> {
            node.drain("ann");
            if (hasHung.get()) {
                return true;
            }
            // On a busy machine, a call can time out before it gets that far.
            node.letEventsGoStale();
            node.tick();
            return false;
        });
        await().until(() -> node.failures.stream().anyMatch(TimeoutException.class::isInstance));
        assertThat(database.ledger("ann")).isEmpty();
    }

    private void assertOnlyStalenessBringsItBack(SteppedNode node, String status) {
        node.tick();
        node.drain("ann");
        assertThat(database.statuses()).containsExactly(status);
        assertThat(database.ledger("ann")).isEmpty();

        node.runUntil(database::isAllCompleted);
        assertThat(database.ledger("ann")).containsExactly(1L);
    }
}
