package io.relaxedpools.durable.outbox;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.util.List;
import java.util.UUID;
import org.h2.tools.Server;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.jdbc.datasource.init.ResourceDatabasePopulator;

/** H2 on a loopback port of the test's JVM, so that the data outlives the nodes. */
final class Database implements AutoCloseable {
    static final List<String> ACCOUNTS = List.of("ann", "bob", "eve");

    private final String name = "mem:" + UUID.randomUUID();
    private final SingleConnectionDataSource connection =
            new SingleConnectionDataSource("jdbc:h2:" + name, "sa", "", true);
    private final JdbcClient jdbc = JdbcClient.create(connection);
    private final Server server;

    Database() throws SQLException {
        assertThat(System.getProperty("h2.bindAddress"))
                .as("h2.bindAddress, which the POM sets")
                .isEqualTo("127.0.0.1");
        new ResourceDatabasePopulator(new ClassPathResource("ledger.sql")).execute(connection);
        ACCOUNTS.forEach(account ->
                jdbc.sql("insert into account values (?, 0)").param(account).update());
        server = Server.createTcpServer("-tcpPort", "0").start();
    }

    String url() {
        return "jdbc:h2:tcp://127.0.0.1:" + server.getPort() + "/" + name;
    }

    /** The committed numbers, in the order in which they were written. */
    List<Long> ledger(String account) {
        return jdbc.sql("select number from ledger where account = ? order by position")
                .param(account)
                .query(Long.class)
                .list();
    }

    /** The status of each event in Modulith's registry, in the order of publication. */
    List<String> statuses() {
        return jdbc.sql("select status from event_publication order by publication_date")
                .query(String.class)
                .list();
    }

    boolean isAllCompleted() {
        return statuses().stream().allMatch("COMPLETED"::equals);
    }

    boolean isWaitingToAppend() {
        return jdbc.sql(
                                "select count(*) from information_schema.sessions where executing_statement like 'insert into ledger%'")
                        .query(Long.class)
                        .single()
                > 0;
    }

    @Override
    public void close() {
        server.stop();
        connection.destroy();
    }
}
