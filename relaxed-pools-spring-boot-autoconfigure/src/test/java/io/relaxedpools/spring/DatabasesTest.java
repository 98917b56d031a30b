package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.await;
import static io.relaxedpools.spring.Apps.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import io.relaxedpools.spring.Apps.Gate;
import io.relaxedpools.spring.Apps.Jobs;
import io.relaxedpools.spring.internal.monitoring.PoolReport;
import io.relaxedpools.spring.internal.task.ConnectionSlots;
import io.relaxedpools.spring.internal.task.Databases;
import io.relaxedpools.spring.internal.task.NamedPool;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.scheduling.annotation.Async;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionSystemException;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** What calls under a controller leave of a HikariCP pool. */
@ExtendWith(OutputCaptureExtension.class)
class DatabasesTest {
    private static final ApplicationContextRunner APP = Apps.APP.withUserConfiguration(Shop.class);
    private static final ApplicationContextRunner AUTO = APP.withPropertyValues("relaxed.pool.workers=auto");

    @Configuration(proxyBeanMethods = false)
    @EnableTransactionManagement
    @Import(Sales.class)
    static class Shop {
        @Bean
        HikariDataSource database(@Value("${connections:10}") int connections) {
            HikariDataSource pool = new HikariDataSource();
            pool.setJdbcUrl("jdbc:h2:mem:" + UUID.randomUUID());
            pool.setMaximumPoolSize(connections);
            pool.setConnectionTimeout(1_000);
            return pool;
        }

        @Bean
        JdbcTransactionManager transactions(HikariDataSource database) {
            return new JdbcTransactionManager(new DelegatingDataSource(database));
        }

        @Bean
        TransactionTemplate template(JdbcTransactionManager transactions) {
            return new TransactionTemplate(transactions);
        }
    }

    public static class Sales {
        @Async
        @Transactional
        public void book(Runnable body) {
            body.run();
        }

        @Async
        @Transactional
        public <T> CompletableFuture<T> query(Callable<T> body) throws Exception {
            return CompletableFuture.completedFuture(body.call());
        }

        @Async("mail")
        @Transactional
        public CompletableFuture<Integer> queryElsewhere() {
            return CompletableFuture.completedFuture(1);
        }

        @Async
        @Transactional
        @RelaxedTask(timeout = "300ms")
        public CompletableFuture<Boolean> hurry() {
            return CompletableFuture.completedFuture(true);
        }
    }

    private static ConnectionSlots slots(ApplicationContext context) {
        Databases databases = context.getBean(Databases.class);
        return databases.slotsOf(databases.pools().get("transactions"));
    }

    private static int inUse(ApplicationContext context) {
        return context.getBean(HikariDataSource.class).getHikariPoolMXBean().getActiveConnections();
    }

    private static void book(ApplicationContext context, int calls, Runnable body) {
        for (int i = 0; i < calls; i++) {
            context.getBean(Sales.class).book(body);
        }
    }

    private static void assertThatARequestGetsAConnection(ApplicationContext context) {
        JdbcTemplate jdbc =
                new JdbcTemplate(context.getBean(JdbcTransactionManager.class).getDataSource());
        Integer answer = context.getBean(TransactionTemplate.class)
                .execute(status -> jdbc.queryForObject("select 1", Integer.class));
        assertThat(answer).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({"10, 8", "5, 4", "2, 1"})
    void aHangLeavesTheApplicationAFifth(int connections, int limit, CapturedOutput log) {
        AUTO.withPropertyValues("connections=" + connections).run(context -> {
            try (Gate partner = new Gate()) {
                book(context, 50, partner);
                partner.awaitArrivals(limit);
                await().until(() -> slots(context).waiting() > 0);
                assertThat(inUse(context)).isEqualTo(limit);
                assertThatARequestGetsAConnection(context);
                assertThat(PoolReport.pool(NamedPool.of(Apps.managed(context))).get("databases"))
                        .asString()
                        .startsWith("{transactions={connections=%d, limit=%d, open=%d"
                                .formatted(connections, limit, limit));
                partner.open();
                partner.awaitArrivals(50);
            }
            await().until(() -> slots(context).held() == 0);
        });
        assertThat(log).contains("at most " + limit + " of the " + connections + " connections of 'transactions'");
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "3, 2", "6, 4", "11, 8", "50, 40"})
    void theFifthIsRoundedUp(int connections, int limit) {
        assertThat(ConnectionSlots.limitOf(connections)).isEqualTo(limit);
    }

    @Test
    void transactionsThatNoMethodShowsCountTogetherWithThoseOfOtherExecutors() {
        AUTO.withPropertyValues("connections=5", "relaxed.executors.mail.workers=auto")
                .run(context -> {
                    try (Gate partner = new Gate()) {
                        Runnable hidden = () ->
                                context.getBean(TransactionTemplate.class).executeWithoutResult(any -> partner.run());
                        for (int i = 0; i < 3; i++) {
                            context.getBean(Jobs.class).run(hidden);
                            context.getBean(Jobs.class).mail(hidden);
                            Apps.executor(context).execute(hidden);
                        }
                        partner.awaitArrivals(4);
                        await().until(() -> slots(context).waiting() == 5);
                        assertThat(inUse(context)).isEqualTo(4);
                    }
                });
    }

    @ParameterizedTest
    @CsvSource({
        "relaxed.pool.workers=10, relaxed.pool.fair=false",
        "relaxed.pool.workers=auto, relaxed.groups.sales.concurrency=10"
    })
    void aNumberOfTheUsersMayTakeThemAll(String workers, String more) {
        APP.withPropertyValues(workers, more, "relaxed.groups.sales.methods=Sales.book")
                .run(context -> {
                    try (Gate partner = new Gate()) {
                        book(context, 10, partner);
                        partner.awaitArrivals(10);
                        assertThat(slots(context).held()).isZero();
                    }
                });
    }

    @Test
    void aGroupThatHangsLeavesOneToTheOthersAndTheEndpointShowsItsLimit(CapturedOutput log) {
        APP.withPropertyValues(
                        "relaxed.pool.workers=20",
                        "relaxed.groups.booking.methods=Sales.book",
                        "relaxed.groups.booking.concurrency=auto",
                        "relaxed.groups.queries.methods=Sales.query",
                        "relaxed.groups.queries.concurrency=Auto")
                .run(context -> {
                    try (Gate partner = new Gate()) {
                        book(context, 30, partner);
                        await().until(() -> slots(context).waiting() > 0);
                        assertThat(get(context.getBean(Sales.class).query(() -> 1)))
                                .isEqualTo(1);
                        await().until(() -> slots(context).held() == 7);
                        Map<?, ?> groups = (Map<?, ?>) PoolReport.pool(NamedPool.of(Apps.managed(context)))
                                .get("groups");
                        assertThat(groups.get("booking")).asString().contains("concurrency=auto", "limit=", "reason=");
                    }
                });
        assertThat(log).contains("at most 8 of the 10 connections");
    }

    @Test
    void aTransactionCanWaitForAnotherOrContainOne() {
        AUTO.withPropertyValues("connections=2", "relaxed.executors.mail.workers=auto")
                .run(context -> {
                    Sales sales = context.getBean(Sales.class);
                    assertThat(get(sales.query(() -> get(sales.query(() -> 1)))))
                            .isEqualTo(1);
                    assertThat(get(sales.query(() -> get(sales.queryElsewhere()))))
                            .isEqualTo(1);
                    TransactionTemplate inner = inner(context);
                    Future<Integer> open = sales.query(
                            () -> inner.execute(any -> slots(context).held()));
                    assertThat(get(open)).isEqualTo(2);
                    assertThat(slots(context).held()).isZero();
                });
    }

    private static TransactionTemplate inner(ApplicationContext context) {
        TransactionTemplate inner = new TransactionTemplate(context.getBean(JdbcTransactionManager.class));
        inner.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
        return inner;
    }

    @Test
    void transactionsInsideOthersTakeTurnsWithOneConnectionMore() {
        AUTO.withPropertyValues("connections=6").run(context -> {
            try (Gate allOpen = new Gate();
                    Gate partner = new Gate()) {
                book(context, 8, () -> {
                    allOpen.run();
                    inner(context).executeWithoutResult(any -> partner.run());
                });
                allOpen.awaitArrivals(4);
                allOpen.open();
                partner.awaitArrivals(1);
                await().until(() -> slots(context).waiting() == 7);
                assertThat(inUse(context)).isEqualTo(5);
                partner.open();
                partner.awaitArrivals(8);
            }
        });
    }

    @Test
    void aCallThatHoldsTheLockWhichAllTransactionsWaitForGetsAConnection() {
        AUTO.withPropertyValues("connections=2").run(context -> {
            Object lock = new Object();
            try (Gate locked = new Gate()) {
                Future<Integer> owner = context.getBean(Jobs.class).call(() -> {
                    synchronized (lock) {
                        locked.run();
                        return context.getBean(TransactionTemplate.class).execute(any -> 1);
                    }
                });
                locked.awaitArrivals(1);
                Future<Integer> holder = context.getBean(Sales.class).query(() -> {
                    locked.open();
                    synchronized (lock) {
                        return 2;
                    }
                });
                assertThat(get(owner) + get(holder)).isEqualTo(3);
            }
        });
    }

    @Test
    void aDeadlockThatNoLoanEndsFailsAsOnAPoolThatIsUsedUp() {
        AUTO.withPropertyValues("connections=2").run(context -> {
            Sales sales = context.getBean(Sales.class);
            assertThatThrownBy(() -> get(sales.query(() -> get(sales.query(() -> get(sales.query(() -> 1)))))))
                    .hasMessageContaining("have all waited for other tasks or for locks for 1000 ms");
        });
    }

    @Test
    void aCallThatTimesOutWhileItWaitsLeavesNothingBehind() {
        AUTO.withPropertyValues("connections=2").run(context -> {
            try (Gate partner = new Gate()) {
                book(context, 1, partner);
                partner.awaitArrivals(1);
                assertThatThrownBy(() -> get(context.getBean(Sales.class).hurry()))
                        .hasCauseInstanceOf(TimeoutException.class);
                await().until(() -> slots(context).waiting() == 0);
            }
            await().until(() -> slots(context).held() == 0);
        });
    }

    @Test
    void aSlotIsFreedHoweverItsTransactionEnds() {
        AUTO.withPropertyValues("connections=2").run(context -> {
            List<Callable<?>> endings = new ArrayList<>();
            endings.add(() -> List.of().get(0));
            for (RuntimeException failure :
                    List.of(new TransactionSystemException("no"), new IllegalStateException())) {
                endings.add(() -> {
                    TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                        @Override
                        public void beforeCommit(boolean readOnly) {
                            throw failure;
                        }
                    });
                    return true;
                });
            }
            for (Callable<?> ending : endings) {
                assertThatThrownBy(() -> get(context.getBean(Sales.class).query(ending)));
                assertThat(slots(context).held()).isZero();
            }
            context.getBean(HikariDataSource.class).close();
            assertThatThrownBy(() -> get(context.getBean(Sales.class).query(() -> 1)))
                    .hasMessageContaining("Could not open");
            assertThat(slots(context).held()).isZero();
        });
    }

    @Test
    void withoutAControllerNothingIsSaid(CapturedOutput log) {
        APP.run(context ->
                assertThat(PoolReport.pool(NamedPool.of(Apps.managed(context)))).doesNotContainKey("databases"));
        assertThat(log).doesNotContain("Transactions under auto");
    }
}
