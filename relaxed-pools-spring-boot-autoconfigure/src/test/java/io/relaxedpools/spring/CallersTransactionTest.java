package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.executor;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseBuilder;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseType;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.scheduling.annotation.Async;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** How an {@code @Async} call stands to the transaction of its caller, or to having none. */
class CallersTransactionTest {
    private static final ApplicationContextRunner APP = Apps.APP.withUserConfiguration(Shop.class);
    private static final ApplicationContextRunner CALLER_RUNS = APP.withPropertyValues(
            "relaxed.pool.workers=1", "relaxed.pool.capacity=0", "relaxed.pool.overload=caller-runs");

    @Configuration(proxyBeanMethods = false)
    @EnableTransactionManagement
    @Import(Receipts.class)
    static class Shop {
        @Bean
        DataSource database() {
            return new EmbeddedDatabaseBuilder()
                    .setType(EmbeddedDatabaseType.H2)
                    .generateUniqueName(true)
                    .build();
        }

        @Bean
        JdbcTemplate jdbc(DataSource database) {
            JdbcTemplate jdbc = new JdbcTemplate(database);
            jdbc.execute("create table entries (what varchar(20))");
            return jdbc;
        }

        @Bean
        JdbcTransactionManager transactions(DataSource database) {
            return new JdbcTransactionManager(database);
        }

        @Bean
        TransactionTemplate template(JdbcTransactionManager transactions) {
            return new TransactionTemplate(transactions);
        }
    }

    /** Takes the connection, or rather its holder, that the listener's writes go to. */
    record Joining(CompletableFuture<Object> connection) {}

    record Apart(CompletableFuture<Object> connection) {}

    public static class Receipts {
        private final JdbcTemplate jdbc;

        public Receipts(JdbcTemplate jdbc) {
            this.jdbc = jdbc;
        }

        /** Returns the entries that it saw before its own. */
        @Async
        @Transactional
        public CompletableFuture<List<String>> write() {
            List<String> seen = entries(jdbc);
            jdbc.update("insert into entries values ('receipt')");
            return CompletableFuture.completedFuture(seen);
        }

        @Async
        @RelaxedTask
        public CompletableFuture<Integer> writeInAutoCommit(Runnable before) {
            before.run();
            Thread.interrupted();
            return CompletableFuture.completedFuture(jdbc.update("insert into entries values ('late')"));
        }

        @Async
        @TransactionalEventListener
        public void on(Joining event) {
            event.connection().complete(connection(jdbc));
        }

        @Async
        @TransactionalEventListener
        @Transactional(propagation = Propagation.REQUIRES_NEW)
        public void on(Apart event) {
            event.connection().complete(connection(jdbc));
        }
    }

    private static List<String> entries(JdbcTemplate jdbc) {
        return jdbc.queryForList("select what from entries", String.class);
    }

    private static Object connection(JdbcTemplate jdbc) {
        return TransactionSynchronizationManager.getResource(jdbc.getDataSource());
    }

    /** Writes an order, waits for its receipt, which must have seen these entries, and rolls back. */
    private static void orderAndRollBack(ApplicationContext context, List<String> seen) {
        context.getBean(TransactionTemplate.class).executeWithoutResult(transaction -> {
            context.getBean(JdbcTemplate.class).update("insert into entries values ('order')");
            assertThat(context.getBean(Receipts.class).write())
                    .succeedsWithin(Apps.PATIENCE)
                    .isEqualTo(seen);
            transaction.setRollbackOnly();
        });
    }

    @Test
    void aCallRunsBeforeItsCallersCommitSeesNoneOfItsWritesAndOutlivesItsRollback() {
        APP.run(context -> {
            orderAndRollBack(context, List.of());
            assertThat(entries(context.getBean(JdbcTemplate.class))).containsExactly("receipt");
        });
    }

    @Test
    void aCallThatItsCallerRunsJoinsThatCallersTransaction() {
        CALLER_RUNS.run(context -> {
            try (Apps.Gate gate = new Apps.Gate()) {
                executor(context).execute(gate);
                gate.awaitArrivals(1);
                orderAndRollBack(context, List.of("order"));
            }
            assertThat(entries(context.getBean(JdbcTemplate.class))).isEmpty();
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aListenerThatItsCallerRunsJoinsTheFinishedTransactionUnlessItRequiresANewOne(boolean requiresNew) {
        CALLER_RUNS.run(context -> {
            try (Apps.Gate gate = new Apps.Gate()) {
                executor(context).execute(gate);
                gate.awaitArrivals(1);
                CompletableFuture<Object> listeners = new CompletableFuture<>();
                Object callers = context.getBean(TransactionTemplate.class).execute(transaction -> {
                    context.publishEvent(requiresNew ? new Apart(listeners) : new Joining(listeners));
                    assertThat(listeners).isNotDone();
                    return connection(context.getBean(JdbcTemplate.class));
                });
                assertThat(listeners.getNow(null)).isNotNull();
                assertThat(listeners.join().equals(callers)).isEqualTo(!requiresNew);
            }
        });
    }

    /** Cancelling stops a call as a timeout does, but surely after its start. */
    @Test
    void aStoppedCallsStatementInAutoCommitStays() {
        APP.run(context -> {
            try (Apps.Gate gate = new Apps.Gate()) {
                CompletableFuture<Integer> call =
                        context.getBean(Receipts.class).writeInAutoCommit(gate);
                gate.awaitArrivals(1);
                assertThat(call.cancel(true)).isTrue();
            }
            assertThat(executor(context).getRelaxedExecutor().awaitQuiescence(Apps.PATIENCE))
                    .isTrue();
            assertThat(entries(context.getBean(JdbcTemplate.class))).containsExactly("late");
        });
    }
}
