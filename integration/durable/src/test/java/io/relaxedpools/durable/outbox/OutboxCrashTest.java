package io.relaxedpools.durable.outbox;

import static io.relaxedpools.durable.outbox.Database.ACCOUNTS;
import static io.relaxedpools.durable.outbox.LedgerNode.BOOKED;
import static io.relaxedpools.durable.outbox.LedgerNode.HELD;
import static io.relaxedpools.durable.outbox.LedgerNode.STALE;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.durable.ChildJvm;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The children run the recipe as the page has it, on Boot's own scheduler. */
class OutboxCrashTest {
    private static final int BOOKINGS = 10;

    @TempDir
    Path directory;

    @Test
    void everyEventIsAppliedOnceAndInOrderAfterACrashAndAnotherDuringTheRecovery() throws Exception {
        try (Database database = new Database()) {
            try (ChildJvm first = node(database, Duration.ZERO, BOOKINGS, 3)) {
                first.runUntil(() -> first.printed(BOOKED).containsAll(ACCOUNTS)
                        && first.printed(HELD).containsAll(ACCOUNTS));
                first.sigkill();
            }
            assertEachLedgerEndsAt(database, 2);
            assertThat(database.statuses()).contains("COMPLETED", "PROCESSING", "PUBLISHED");

            try (ChildJvm second = node(database, STALE, 0, 6)) {
                second.runUntil(() -> second.printed(HELD).containsAll(ACCOUNTS));
                second.sigkill();
            }
            assertEachLedgerEndsAt(database, 5);

            try (SteppedNode third = new SteppedNode(database)) {
                third.runUntil(database::isAllCompleted);
            }
            assertEachLedgerEndsAt(database, BOOKINGS);
        }
    }

    private ChildJvm node(Database database, Duration ahead, int bookings, int hangsAt) throws IOException {
        return new ChildJvm(
                directory,
                LedgerNode.class,
                database.url(),
                ahead.toString(),
                String.valueOf(bookings),
                String.valueOf(hangsAt));
    }

    private static void assertEachLedgerEndsAt(Database database, int last) {
        for (String account : ACCOUNTS) {
            assertThat(database.ledger(account))
                    .as(account)
                    .isEqualTo(LongStream.rangeClosed(1, last).boxed().toList());
        }
    }
}
