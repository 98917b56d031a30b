package io.relaxedpools.spring.internal.method;

import com.zaxxer.hikari.HikariDataSource;
import io.relaxedpools.internal.spi.Engine.SizedCall;
import io.relaxedpools.spring.internal.task.ConnectionSlots.Slot;
import io.relaxedpools.spring.internal.task.Databases;
import io.relaxedpools.spring.internal.task.Databases.Pool;
import java.lang.reflect.Method;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.CannotCreateTransactionException;
import org.springframework.transaction.ConfigurableTransactionManager;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.support.ResourceTransactionManager;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Has each transaction of a call under a controller take a slot of its connection pool. This is done as it begins, and not
 * before the call starts, because most are begun by another bean or a template, which the method does not show.
 */
final class ConnectionListener implements TransactionExecutionListener {
    /** Some versions of HikariCP fill it in only when they start. */
    private static final int DEFAULT_SIZE = 10;

    private final DataSource source;
    private final Databases databases;
    private final Map<TransactionExecution, Slot> open = new ConcurrentHashMap<>();

    private ConnectionListener(DataSource source, Databases databases) {
        this.source = source;
        this.databases = databases;
    }

    /** Does nothing unless the bean manages the transactions of a data source. */
    static void addTo(Object bean, String name, Databases databases) {
        if (bean instanceof ResourceTransactionManager resource
                && bean instanceof ConfigurableTransactionManager manager
                && dataSourceOf(resource) instanceof DataSource source) {
            List<TransactionExecutionListener> listeners = new ArrayList<>(manager.getTransactionExecutionListeners());
            if (listeners.stream().noneMatch(ConnectionListener.class::isInstance)) {
                ConnectionListener listener = new ConnectionListener(source, databases);
                listeners.add(listener);
                manager.setTransactionExecutionListeners(listeners);
                databases.add(name, listener::pool);
            }
        }
    }

    /** The managers of JDBC, JPA and Hibernate all have this method, but no common type that declares it. */
    private static @Nullable Object dataSourceOf(ResourceTransactionManager manager) {
        Method getter = ClassUtils.getMethodIfAvailable(manager.getClass(), "getDataSource", new Class<?>[0]);
        try {
            return getter != null ? ReflectionUtils.invokeMethod(getter, manager) : manager.getResourceFactory();
        } catch (RuntimeException e) {
            return null;
        }
    }

    /** Asked each time, as a pool can be resized, and a routing data source has one for each thread. */
    private @Nullable Pool pool() {
        try {
            if (!source.isWrapperFor(HikariDataSource.class)) {
                return null;
            }
            HikariDataSource hikari = source.unwrap(HikariDataSource.class);
            int size = hikari.getMaximumPoolSize();
            return new Pool(hikari, size < 1 ? DEFAULT_SIZE : size, hikari.getConnectionTimeout());
        } catch (SQLException | RuntimeException e) {
            // A routing data source that has no target for this thread.
            return null;
        }
    }

    @Override
    public void beforeBegin(TransactionExecution transaction) {
        SizedCall call = transaction.isNested() ? null : databases.currentCall();
        Pool pool = call == null ? null : pool();
        if (call == null || pool == null) {
            return;
        }
        try {
            open.put(transaction, databases.slotsOf(pool).acquire(call, pool));
        } catch (TimeoutException e) {
            throw new CannotCreateTransactionException(
                    e.getMessage() + ". Enlarge the pool, or give their group a concurrency", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CannotCreateTransactionException(
                    "Interrupted while waiting for one of the connections that tasks under auto may use", e);
        }
    }

    @Override
    public void afterBegin(TransactionExecution transaction, @Nullable Throwable failure) {
        if (failure != null) {
            release(transaction);
        } else if (open.containsKey(transaction) && TransactionSynchronizationManager.isSynchronizationActive()) {
            // Listeners do not hear of every end, and synchronizations can be switched off. So it uses both.
            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                @Override
                public void afterCompletion(int status) {
                    if (status == STATUS_UNKNOWN) {
                        release(transaction);
                    }
                }
            });
        }
    }

    @Override
    public void afterCommit(TransactionExecution transaction, @Nullable Throwable failure) {
        release(transaction);
    }

    @Override
    public void afterRollback(TransactionExecution transaction, @Nullable Throwable failure) {
        release(transaction);
    }

    private void release(TransactionExecution transaction) {
        Slot slot = open.remove(transaction);
        if (slot != null) {
            slot.release();
        }
    }
}
