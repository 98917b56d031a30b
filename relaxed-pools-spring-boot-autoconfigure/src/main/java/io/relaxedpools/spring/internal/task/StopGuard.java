package io.relaxedpools.spring.internal.task;

import io.relaxedpools.internal.spi.Engine;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.util.ClassUtils;

/**
 * Keeps one {@link RelaxedCall}, or one task of a group, from committing or starting another attempt once it is stopped, and from being stopped
 * while it commits. Confined to the call's thread. Transactions are known by their identity, and nest.
 *
 * <p>After the commit of the method's own transaction, nothing stops the call until it returns or {@linkplain #goOn goes
 * on}. Once the stopped method has returned, what the advice around it does is no longer the call's work. So that may
 * commit, as it does to record the failure of an event's listener.
 */
public final class StopGuard {
    private static final ThreadLocal<@Nullable StopGuard> CURRENT = new ThreadLocal<>();

    private final Engine.Task<?> task;
    private final String name;
    /** Null for a task that is no method. */
    private final @Nullable MethodInvocation call;

    private final ExecutorShutdown shutdown;

    /** The outermost transaction that is committing. Its callbacks may commit others. */
    private @Nullable Object committing;

    /** Whether the method's last attempt has returned normally. */
    private boolean returned;
    /** Whether its own transaction has been committed since. */
    private boolean decided;
    /** Whether the method has ended, and the call is stopped. */
    private boolean abandoned;
    /** The outermost transaction that began after the method was abandoned. */
    private @Nullable Object afterwards;
    /** Whether the thread's interrupt is held back until that has ended. */
    private boolean interruptHeld;

    StopGuard(Engine.Task<?> task, String name, @Nullable MethodInvocation call, ExecutorShutdown shutdown) {
        this.shutdown = shutdown;
        this.task = task;
        this.name = name;
        this.call = call;
    }

    /** Returns the guard of the call that this thread is running, or null if it runs none that can be stopped. */
    public static @Nullable StopGuard current() {
        return CURRENT.get();
    }

    <T extends @Nullable Object> T around(Callable<T> body) throws Exception {
        StopGuard outer = CURRENT.get();
        CURRENT.set(this);
        try {
            return body.call();
        } finally {
            CURRENT.set(outer);
        }
    }

    /** Submits a task that this thread may have to run itself. The end of the call that it is in must not reach that task. */
    static void submitApart(Executor executor, Runnable entry) {
        StopGuard lender = CURRENT.get();
        if (lender == null) {
            executor.execute(entry);
            return;
        }
        CURRENT.set(null);
        lender.task.lendThread(true);
        try {
            executor.execute(entry);
        } finally {
            lender.task.lendThread(false);
            CURRENT.set(lender);
        }
    }

    /** Runs one attempt of the call's own method, or of one that it calls. */
    public @Nullable Object attempt(MethodInvocation invocation) throws Throwable {
        boolean own = isOwn(invocation);
        if (abandoned && !own) {
            return invocation.proceed();
        }
        try {
            returned &= !own;
            if (!task.mayGoOn()) {
                throw new CancellationException();
            }
            Object result = invocation.proceed();
            if (own && !task.mayGoOn()) {
                if (result instanceof Future<?> pending) {
                    pending.cancel(true);
                }
                // Not left to the commit, which never comes in a caller's transaction, and has callbacks before it.
                throw new CancellationException();
            }
            returned |= own;
            return result;
        } catch (Throwable failure) {
            if (shutdown.isAborted()) {
                task.cancel(true);
            }
            if (!task.isStopped()) {
                throw failure;
            }
            abandoned |= own;
            // Set again, so that a retry gives up at its next pause.
            Thread.currentThread().interrupt();
            // Unchecked, as Spring commits after an InterruptedException.
            throw stopped(failure);
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private boolean isOwn(MethodInvocation invocation) {
        return call != null
                && invocation.getThis() == call.getThis()
                && invocation.getMethod().equals(call.getMethod());
    }

    private CancellationException stopped(@Nullable Throwable cause) {
        CancellationException stopped = new CancellationException(name + " has timed out or been cancelled");
        stopped.initCause(cause);
        return stopped;
    }

    /** The call has more to do after its own transaction, so its limits hold again. */
    public void goOn() {
        if (decided) {
            decided = false;
            task.endCommit(true);
        }
    }

    /** A connection pool refuses to let an interrupted thread wait, which would lose the record of the failure. */
    public void beginning(Object transaction) {
        if (abandoned && afterwards == null) {
            afterwards = transaction;
            interruptHeld = Thread.interrupted();
        }
    }

    /** Throws if the transaction has to be rolled back instead. */
    public void beforeCommit(Object transaction) {
        if (committing == null && afterwards == null) {
            if (!task.beginCommit()) {
                abandoned |= returned;
                throw stopped(null);
            }
            committing = transaction;
        }
    }

    /** Takes Spring's name of the transaction, which for {@code @Transactional} is the qualified name of the method. */
    @SuppressWarnings("ReferenceEquality")
    public void ended(Object transaction, String transactionName, boolean committed) {
        if (transaction == afterwards) {
            afterwards = null;
            if (interruptHeld) {
                Thread.currentThread().interrupt();
            }
        } else if (transaction == committing) {
            committing = null;
            decided = committed && returned && isNamedForMethod(transactionName);
            if (!decided) {
                task.endCommit(committed);
            }
        }
    }

    private boolean isNamedForMethod(String transactionName) {
        if (call == null) {
            return false;
        }
        Object target = call.getThis();
        Class<?> type = target == null ? null : AopUtils.getTargetClass(target);
        return transactionName.equals(ClassUtils.getQualifiedMethodName(call.getMethod(), type));
    }
}
