package io.relaxedpools.durable.outbox;

import org.springframework.context.ApplicationEventPublisher;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.annotation.Transactional;

/** The publisher. The lock on the account's row makes the order of the numbers that of the commits. */
class Accounts {
    private final JdbcClient jdbc;
    private final ApplicationEventPublisher events;

    Accounts(JdbcClient jdbc, ApplicationEventPublisher events) {
        this.jdbc = jdbc;
        this.events = events;
    }

    @Transactional
    void book(String account) {
        jdbc.sql("update account set bookings = bookings + 1 where name = ?")
                .param(account)
                .update();
        long number = jdbc.sql("select bookings from account where name = ?")
                .param(account)
                .query(Long.class)
                .single();
        events.publishEvent(new Booked(account, number));
    }
}
