package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.get;
import static io.relaxedpools.spring.TimeoutsTest.assertTimedOut;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.executor.GroupSpec;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import javax.sql.DataSource;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.aop.framework.Advised;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.task.TaskDecorator;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseBuilder;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseType;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.retry.annotation.Backoff;
import org.springframework.retry.annotation.EnableRetry;
import org.springframework.retry.annotation.Retryable;
import org.springframework.scheduling.annotation.Async;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.DefaultTransactionStatus;
import org.springframework.transaction.support.TransactionTemplate;

/** What a call does after it has timed out or been cancelled, with a real database and real retries. */
class StoppedCallsTest {
    private static final Callable<?> SLEEP = () -> {
        new CountDownLatch(1).await();
        return null;
    };

    private static final String[] ONE_WORKER_AND_CALLERS = {
        "relaxed.pool.workers=1", "relaxed.pool.capacity=0", "relaxed.pool.overload=caller-runs"
    };

    private static ApplicationContextRunner app(String threads) {
        return Orders.app(threads).withUserConfiguration(Bank.class);
    }

    @Configuration(proxyBeanMethods = false)
    @EnableTransactionManagement
    @EnableRetry
    @Import({Transfers.class, Partner.class})
    static class Bank {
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
            jdbc.execute("create table bookings (what varchar(20))");
            return jdbc;
        }

        @Bean
        SlowCommits transactions(DataSource database) {
            return new SlowCommits(database);
        }
    }

    @SuppressWarnings("serial")
    static class SlowCommits extends JdbcTransactionManager {
        volatile Runnable duringCommit = () -> {};

        SlowCommits(DataSource database) {
            super(database);
        }

        @Override
        protected void doCommit(DefaultTransactionStatus status) {
            duringCommit.run();
            super.doCommit(status);
        }
    }

    public static class Transfers {
        private final JdbcTemplate jdbc;

        public Transfers(JdbcTemplate jdbc) {
            this.jdbc = jdbc;
        }

        @Async
        @Transactional
        @RelaxedTask(runTimeout = "${brief:500ms}")
        public CompletableFuture<String> transfer(Callable<?> between) throws Exception {
            jdbc.update("insert into bookings values ('debit')");
            between.call();
            jdbc.update("insert into bookings values ('credit')");
            return CompletableFuture.completedFuture("booked");
        }

        @Async
        @Transactional
        @Retryable(maxAttempts = Integer.MAX_VALUE, backoff = @Backoff(delay = 1))
        @RelaxedTask(runTimeout = "300ms")
        public CompletableFuture<String> retried(Callable<?> attempt) throws Exception {
            jdbc.update("insert into bookings values ('attempt')");
            attempt.call();
            return CompletableFuture.completedFuture("booked");
        }

        @Async
        @Transactional
        @Retryable(backoff = @Backoff(delay = 3_600_000))
        @RelaxedTask(runTimeout = "300ms")
        public CompletableFuture<String> retriedLater(Callable<?> attempt) throws Exception {
            attempt.call();
            return CompletableFuture.completedFuture("booked");
        }

        @Async
        @Transactional
        public CompletableFuture<String> listed(Callable<?> afterwards) throws Exception {
            jdbc.update("insert into bookings values ('debit')");
            afterwards.call();
            return CompletableFuture.completedFuture("booked");
        }

        @Async
        @RelaxedTask(key = "'one'", runTimeout = "300ms")
        public CompletableFuture<String> ask(Callable<CompletableFuture<String>> client) throws Exception {
            return client.call();
        }
    }

    public static class Partner {
        @Retryable(maxAttempts = Integer.MAX_VALUE, backoff = @Backoff(delay = 1))
        public void call(Callable<?> attempt) throws Exception {
            attempt.call();
        }
    }

    private static List<String> bookings(ApplicationContext context) throws InterruptedException {
        assertThat(executor(context).getRelaxedExecutor().awaitQuiescence(Apps.PATIENCE))
                .isTrue();
        return context.getBean(JdbcTemplate.class).queryForList("select what from bookings", String.class);
    }

    /** Like a driver, it neither ends at an interrupt nor leaves the flag set. */
    private static Callable<Boolean> deafAt(Apps.Gate gate) {
        return () -> {
            gate.run();
            return Thread.interrupted();
        };
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void aTransferThatTimesOutIsRolledBackWhetherOrNotItHeedsTheInterrupt(String threads) {
        app(threads).run(context -> {
            Transfers transfers = context.getBean(Transfers.class);
            assertTimedOut(transfers.transfer(SLEEP), "timed out after running for 0.5s");
            try (Apps.Gate gate = new Apps.Gate()) {
                assertTimedOut(transfers.transfer(deafAt(gate)), "was interrupted");
            }
            assertThat(bookings(context)).isEmpty();
        });
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void soIsOneThatIsCancelledWithAnInterruptButNotOneWithout(String threads) {
        app(threads).withPropertyValues("brief=1h").run(context -> {
            for (boolean interrupt : new boolean[] {true, false}) {
                try (Apps.Gate gate = new Apps.Gate()) {
                    Future<?> transfer = context.getBean(Transfers.class).transfer(deafAt(gate));
                    gate.awaitArrivals(1);
                    assertThat(transfer.cancel(interrupt)).isTrue();
                }
                assertThat(bookings(context)).hasSize(interrupt ? 0 : 2);
            }
        });
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void aCommitThatHasBegunDecidesTheResult(String threads) {
        app(threads).withPropertyValues("brief=2s").run(context -> {
            Future<String> transfer;
            try (Apps.Gate gate = new Apps.Gate()) {
                context.getBean(SlowCommits.class).duringCommit = gate;
                transfer = context.getBean(Transfers.class).transfer(() -> null);
                gate.awaitArrivals(1);
                assertThat(transfer.cancel(true)).isFalse();
                assertTimedOut(context.getBean(Orders.class).brief(SLEEP), "timed out after 2s");
                assertThat(transfer).isNotDone();
            }
            assertThat(get(transfer)).isEqualTo("booked");
            assertThat(bookings(context)).containsExactly("debit", "credit");
        });
    }

    @Test
    void ofSeveralTransactionsThoseBeforeTheTimeoutStayAndItsMessageSaysSo() {
        app("platform").withPropertyValues("brief=2s").run(context -> {
            TransactionTemplate template = new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
            JdbcTemplate jdbc = context.getBean(JdbcTemplate.class);
            try (Apps.Gate gate = new Apps.Gate()) {
                Future<?> call = context.getBean(Orders.class).brief(() -> {
                    template.execute(status -> jdbc.update("insert into bookings values ('before')"));
                    deafAt(gate).call();
                    return template.execute(status -> jdbc.update("insert into bookings values ('after')"));
                });
                assertTimedOut(call, "1 of its transactions had been committed");
            }
            assertThat(bookings(context)).containsExactly("before");
        });
    }

    @Test
    void adviceAroundAStoppedMethodCanStillRecordItsFailure() {
        app("platform").run(context -> {
            TransactionTemplate template = new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
            JdbcTemplate jdbc = context.getBean(JdbcTemplate.class);
            Transfers transfers = context.getBean(Transfers.class);
            ((Advised) transfers).addAdvice(1, (MethodInterceptor) invocation -> {
                try {
                    return invocation.proceed();
                } finally {
                    template.execute(status -> jdbc.update("insert into bookings values ('failed')"));
                }
            });
            assertTimedOut(transfers.transfer(SLEEP), "was interrupted");
            assertThat(bookings(context)).containsExactly("failed");
        });
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void noAttemptStartsAfterTheTimeoutOfARetriedMethodOrOfItsCaller(String threads) {
        app(threads).run(context -> {
            Transfers transfers = context.getBean(Transfers.class);
            Partner partner = context.getBean(Partner.class);
            for (boolean own : new boolean[] {true, false}) {
                AtomicInteger attempts = new AtomicInteger();
                try (Apps.Gate gate = new Apps.Gate()) {
                    Callable<?> attempt = () -> {
                        attempts.incrementAndGet();
                        throw new IllegalStateException(
                                "interrupted: " + deafAt(gate).call());
                    };
                    Future<?> call = own
                            ? transfers.retried(attempt)
                            : transfers.ask(() -> {
                                partner.call(attempt);
                                return null;
                            });
                    assertTimedOut(call, "was interrupted");
                }
                assertThat(bookings(context)).isEmpty();
                assertThat(attempts).hasValueLessThanOrEqualTo(1);
            }
        });
    }

    @Test
    void aRetriedMethodThatCommitsEachFailedAttemptStillTimesOut() {
        app("platform").run(context -> {
            Future<?> call = context.getBean(Transfers.class).retried(() -> {
                throw new Exception("checked, so Spring commits");
            });
            assertThat(call).failsWithin(Apps.PATIENCE);
        });
    }

    @Test
    void soDoesOneThatThenWaitsLongForItsNextAttempt() {
        app("platform")
                .run(context -> assertTimedOut(
                        context.getBean(Transfers.class).retriedLater(() -> {
                            throw new Exception("checked, so Spring commits");
                        }),
                        "timed out after running for 0.3s"));
    }

    @Test
    void aCallThatItsCallerRunsOutlivesThatCallersTimeout() {
        app("platform")
                .withPropertyValues(ONE_WORKER_AND_CALLERS)
                .withPropertyValues("brief=1h")
                .run(context -> {
                    Transfers transfers = context.getBean(Transfers.class);
                    CountDownLatch timedOut = new CountDownLatch(1);
                    CompletableFuture<Boolean> interruptedAfterwards = new CompletableFuture<>();
                    Future<?> outer = transfers.ask(() -> {
                        CompletableFuture<String> inner = transfers.transfer(() -> timedOut.await(1, TimeUnit.HOURS));
                        interruptedAfterwards.complete(Thread.interrupted());
                        return inner;
                    });
                    assertTimedOut(outer, "was interrupted");
                    timedOut.countDown();
                    assertThat(get(interruptedAfterwards)).isTrue();
                    assertThat(bookings(context)).containsExactly("debit", "credit");
                });
    }

    @Test
    void aCallThatTimesOutInItsCallersTransactionRollsThatBack() {
        app("platform").withPropertyValues(ONE_WORKER_AND_CALLERS).run(context -> {
            TransactionTemplate template = new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
            try (Apps.Gate gate = new Apps.Gate()) {
                executor(context).execute(gate);
                gate.awaitArrivals(1);
                assertThatThrownBy(() -> template.execute(status -> transferInPlace(context)))
                        .isInstanceOf(UnexpectedRollbackException.class);
            }
            assertThat(bookings(context)).isEmpty();
        });
    }

    private static Future<?> transferInPlace(ApplicationContext context) {
        try {
            return context.getBean(Transfers.class).transfer(() -> {
                while (!Thread.interrupted()) {
                    LockSupport.park();
                }
                return null;
            });
        } catch (Exception e) {
            throw new AssertionError(e);
        }
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void aGroupsTimeoutRollsBackItsMethodsAndItsTasks(String threads) {
        app(threads)
                .withPropertyValues("relaxed.groups.bank.methods=Transfers.*", "relaxed.groups.bank.run-timeout=200ms")
                .withPropertyValues("brief=1h")
                .run(context -> {
                    Transfers transfers = context.getBean(Transfers.class);
                    assertTimedOut(transfers.listed(SLEEP), "Transfers.listed timed out after running for 0.2s");
                    assertTimedOut(transfers.transfer(SLEEP), "timed out after running for 0.2s");
                    var template = new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
                    try (Apps.Gate gate = new Apps.Gate()) {
                        Future<?> task = executor(context)
                                .group(GroupSpec.of("bank"))
                                .submit(() -> template.execute(status -> {
                                    gate.run();
                                    Thread.interrupted();
                                    return context.getBean(JdbcTemplate.class)
                                            .update("insert into bookings values ('late')");
                                }));
                        assertTimedOut(task, "A task of group 'bank'");
                    }
                    assertThat(bookings(context)).isEmpty();
                });
    }

    @Test
    void aDecoratorsTransactionIsNotTheCalls() {
        AtomicReference<TransactionTemplate> template = new AtomicReference<>();
        TaskDecorator looksUp = task -> template.get().execute(status -> task);
        app("platform")
                .withBean(TaskDecorator.class, () -> looksUp)
                .withPropertyValues("brief=1m")
                .run(context -> {
                    template.set(new TransactionTemplate(context.getBean(PlatformTransactionManager.class)));
                    assertThat(get(context.getBean(Transfers.class).transfer(() -> null)))
                            .isEqualTo("booked");
                });
    }

    @Test
    void aTransferThatClosingInterruptsIsRolledBack() {
        app("platform")
                .withPropertyValues("brief=1h", "relaxed.pool.shutdown-timeout=10ms")
                .run(context -> {
                    CountDownLatch started = new CountDownLatch(1);
                    Future<?> transfer = context.getBean(Transfers.class).transfer(() -> {
                        started.countDown();
                        return SLEEP.call();
                    });
                    started.await();
                    executor(context).close();
                    assertThat(bookings(context)).isEmpty();
                    assertThat(transfer).isCancelled();
                });
    }

    @Test
    void retriesGoOnWithoutATimeout() {
        app("platform").withPropertyValues("brief=1h").run(context -> {
            AtomicInteger attempts = new AtomicInteger();
            get(context.getBean(Transfers.class).transfer(() -> {
                context.getBean(Partner.class).call(() -> 1 / (attempts.incrementAndGet() / 3));
                return null;
            }));
            assertThat(attempts).hasValue(3);
            assertThat(bookings(context)).containsExactly("debit", "credit");
        });
    }

    @ParameterizedTest
    @MethodSource(Orders.THREAD_KINDS)
    void aPendingFutureIsCancelledBeforeTheKeysNextCall(String threads) {
        app(threads).run(context -> {
            for (boolean deaf : new boolean[] {false, true}) {
                CompletableFuture<String> pending = new CompletableFuture<>();
                Future<Boolean> next;
                try (Apps.Gate gate = new Apps.Gate()) {
                    Future<?> call = context.getBean(Transfers.class).ask(() -> {
                        if (deaf) {
                            deafAt(gate).call();
                        }
                        return pending;
                    });
                    next = context.getBean(Orders.class).keyed("one", pending::isCancelled);
                    assertTimedOut(call, "was interrupted");
                }
                assertThat(get(next)).isTrue();
            }
        });
    }
}
