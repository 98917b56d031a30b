package io.relaxedpools.spring.internal.method;

import io.relaxedpools.spring.internal.task.StopGuard;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.ConfigurableTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;

/** Tells the {@link StopGuard} of a thread's call about its transactions. It needs spring-tx. */
final class CommitListener implements TransactionExecutionListener {
    private static final CommitListener INSTANCE = new CommitListener();

    private CommitListener() {}

    /** Does nothing unless the bean manages transactions that belong to a thread. */
    static void addTo(Object bean) {
        if (bean instanceof PlatformTransactionManager && bean instanceof ConfigurableTransactionManager manager) {
            // A copy, as the application's collection may be immutable.
            List<TransactionExecutionListener> listeners = new ArrayList<>(manager.getTransactionExecutionListeners());
            if (!listeners.contains(INSTANCE)) {
                listeners.add(INSTANCE);
                manager.setTransactionExecutionListeners(listeners);
            }
        }
    }

    @Override
    public void beforeBegin(TransactionExecution transaction) {
        StopGuard guard = StopGuard.current();
        if (guard != null) {
            guard.beginning(transaction);
        }
    }

    @Override
    public void afterBegin(TransactionExecution transaction, @Nullable Throwable failure) {
        StopGuard guard = StopGuard.current();
        if (failure != null) {
            ended(transaction, false);
        } else if (guard != null) {
            guard.goOn();
        }
    }

    /** The release of a savepoint makes nothing last. */
    @Override
    public void beforeCommit(TransactionExecution transaction) {
        StopGuard guard = StopGuard.current();
        if (guard != null && !transaction.isNested()) {
            guard.beforeCommit(transaction);
        }
    }

    @Override
    public void afterCommit(TransactionExecution transaction, @Nullable Throwable failure) {
        ended(transaction, failure == null && !transaction.isReadOnly());
    }

    @Override
    public void afterRollback(TransactionExecution transaction, @Nullable Throwable failure) {
        ended(transaction, false);
    }

    private static void ended(TransactionExecution transaction, boolean committed) {
        StopGuard guard = StopGuard.current();
        if (guard != null) {
            guard.ended(transaction, transaction.getTransactionName(), committed);
        }
    }
}
