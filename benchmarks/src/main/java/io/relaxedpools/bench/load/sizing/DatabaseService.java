package io.relaxedpools.bench.load.sizing;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** A call borrows one of HikariCP's ten connections, for a query that takes an in-memory H2 10 ms. */
public final class DatabaseService implements Service {
    private static final int CONNECTIONS = 10;

    private final HikariDataSource pool = new HikariDataSource();

    public DatabaseService() {
        pool.setJdbcUrl("jdbc:h2:mem:sizing");
        pool.setMaximumPoolSize(CONNECTIONS);
        try {
            // HikariCP would otherwise still be opening connections when a fixed size is measured.
            List<Connection> all = new ArrayList<>();
            while (all.size() < CONNECTIONS) {
                all.add(pool.getConnection());
            }
            try (Statement statement = all.get(0).createStatement()) {
                statement.execute("CREATE ALIAS PAUSE FOR 'java.lang.Thread.sleep(long)'");
            }
            for (Connection connection : all) {
                connection.close();
            }
        } catch (SQLException e) {
            throw new IllegalStateException("cannot set up the database", e);
        }
    }

    @Override
    public void call() throws SQLException {
        try (Connection connection = pool.getConnection();
                PreparedStatement query = connection.prepareStatement("SELECT PAUSE(10)")) {
            query.execute();
        }
    }

    @Override
    public void close() {
        pool.close();
    }
}
