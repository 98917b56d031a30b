package io.relaxedpools.durable.outbox;

import org.springframework.jdbc.core.simple.JdbcClient;

/** What the listener writes to, in its own transaction. */
class Ledger {

    /** Where a test can hold a listener: it has written, and has not yet committed. */
    interface BeforeCommit {
        void reached(Booked event) throws InterruptedException;
    }

    private final JdbcClient jdbc;
    private final BeforeCommit beforeCommit;

    Ledger(JdbcClient jdbc, BeforeCommit beforeCommit) {
        this.jdbc = jdbc;
        this.beforeCommit = beforeCommit;
    }

    long lastNumber(String account) {
        return jdbc.sql("select coalesce(max(number), 0) from ledger where account = ?")
                .param(account)
                .query(Long.class)
                .single();
    }

    void append(Booked event) {
        jdbc.sql("insert into ledger (account, number) values (?, ?)")
                .params(event.account(), event.number())
                .update();
        try {
            beforeCommit.reached(event);
        } catch (InterruptedException ignored) {
            // As most JDBC drivers do. The transaction must still roll back.
        }
    }
}
