package io.relaxedpools.durable.outbox;

import io.relaxedpools.durable.Applications;
import io.relaxedpools.durable.ChildJvm;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.scheduling.annotation.EnableScheduling;

/** An application that follows the Modulith recipe, in the test's JVM or in its own. */
@EnableScheduling
@EnableAutoConfiguration
@Import({Accounts.class, Ledger.class, LedgerListener.class, Notes.class})
class LedgerNode {
    static final String HELD = "held ";
    static final String BOOKED = "booked ";

    /** Longer than the recipe's staleness. A node whose clock is this far ahead need not wait for it. */
    static final Duration STALE = Duration.ofMinutes(3);

    static ConfigurableApplicationContext start(String database, Map<String, Object> beans, String... properties) {
        return Applications.of(LedgerNode.class, "outbox", ".*\\.(artemis|jms)\\..*")
                .properties(
                        "spring.datasource.url=" + database,
                        "spring.datasource.username=sa",
                        "spring.datasource.hikari.minimum-idle=1",
                        "relaxed.pool.workers=4") // The tests hold up to three.
                .initializers(context -> beans.forEach(context.getBeanFactory()::registerSingleton))
                .run(Stream.of(properties).map("--"::concat).toArray(String[]::new));
    }

    /**
     * Takes the database, how far its clock is ahead, how many bookings it makes on each account, and the number at which
     * the listener hangs.
     */
    public static void main(String[] arguments) throws IOException {
        Clock clock = Clock.offset(Clock.systemUTC(), Duration.parse(arguments[1]));
        int bookings = Integer.parseInt(arguments[2]);
        int hangsAt = Integer.parseInt(arguments[3]);
        Ledger.BeforeCommit hang = event -> {
            if (event.number() == hangsAt) {
                System.out.println(HELD + event.account());
                new CountDownLatch(1).await();
            }
        };
        Accounts accounts =
                start(arguments[0], Map.of("clock", clock, "hang", hang)).getBean(Accounts.class);
        for (String account : Database.ACCOUNTS) {
            for (int i = 0; i < bookings; i++) {
                accounts.book(account);
            }
            System.out.println(BOOKED + account);
        }
        ChildJvm.liveAsLongAsTheParent();
    }
}
