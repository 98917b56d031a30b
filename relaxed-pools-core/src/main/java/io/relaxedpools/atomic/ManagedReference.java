package io.relaxedpools.atomic;

import io.relaxedpools.atomic.internal.Contention;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An {@link java.util.concurrent.atomic.AtomicReference} whose every CAS goes through a {@link ContentionPolicy}. It has
 * the same methods, so only the type changes; it is no subclass because those methods are final there.
 *
 * <p>All operations are linearizable and lock-free. The weak, acquire and release forms of CAS are as strong as the
 * volatile one. Since a failed CAS may wait, test with {@link #get()} first where failure is the usual outcome.
 *
 * @param <V> the type of the value
 */
@SuppressWarnings("unchecked") // the field holds only values of type V
public final class ManagedReference<V extends @Nullable Object> implements Serializable {
    @Serial
    private static final long serialVersionUID = 1L;

    private static final VarHandle VALUE = Fields.find(MethodHandles.lookup(), "value", Object.class);

    /** The current value. */
    @SuppressWarnings("serial") // serializable if the value is
    private volatile V value;

    /** The policy, from which a deserialized copy gets a manager for its own machine. */
    private final ContentionPolicy policy;

    private transient Contention contention;

    /** Starts at null, under {@link ContentionPolicy#auto()}. */
    @SuppressWarnings("NullAway") // for a nullable V
    public ManagedReference() {
        this(null);
    }

    /** Starts at the given value, under {@link ContentionPolicy#auto()}. */
    public ManagedReference(V initialValue) {
        this(initialValue, ContentionPolicy.auto());
    }

    /** Starts at the given value, under the given policy. */
    public ManagedReference(V initialValue, ContentionPolicy policy) {
        this.contention = Contention.of(policy);
        this.policy = policy;
        this.value = initialValue;
    }

    ContentionPolicy policy() {
        return policy;
    }

    /** Returns the value, with volatile ordering. Never waits. */
    public V get() {
        return value;
    }

    /**
     * Returns the value, for use as the expected value of a CAS that follows. Under the MCS and array-based policies
     * it may first wait for the caller's turn, and leaving out the CAS may then cost another thread one bounded wait.
     */
    public V read() {
        contention.beforeRead();
        return value;
    }

    /** Sets the value, with volatile ordering. */
    public void set(V newValue) {
        value = newValue;
    }

    /** Does what {@link #setRelease} does. */
    public void lazySet(V newValue) {
        setRelease(newValue);
    }

    /** Sets the value and returns the previous one. A swap cannot fail, so this never waits. */
    public V getAndSet(V newValue) {
        return (V) VALUE.getAndSet(this, newValue);
    }

    /** Sets the value if it {@code == expectedValue}, and returns whether it did. A failure may wait before returning. */
    public boolean compareAndSet(V expectedValue, V newValue) {
        return contention.afterCas(VALUE.compareAndSet(this, expectedValue, newValue));
    }

    /**
     * Sets the value if it {@code == expectedValue}. A failure may wait before returning.
     *
     * @return {@code expectedValue} on success; otherwise a different value, read after the wait
     */
    public V compareAndExchange(V expectedValue, V newValue) {
        while (!compareAndSet(expectedValue, newValue)) {
            // A witness from before the wait would be stale, and a loop that retries with it would starve.
            V witness = value;
            if (witness != expectedValue) {
                return witness;
            }
        }
        return expectedValue;
    }

    /** Applies a function, which may run several times, and returns the previous value. */
    public V getAndUpdate(UnaryOperator<V> updateFunction) {
        while (true) {
            V previous = read();
            V next = updateFunction.apply(previous);
            if (compareAndSet(previous, next)) {
                return previous;
            }
        }
    }

    /** Applies a function, which may run several times, and returns the new value. */
    public V updateAndGet(UnaryOperator<V> updateFunction) {
        while (true) {
            V previous = read();
            V next = updateFunction.apply(previous);
            if (compareAndSet(previous, next)) {
                return next;
            }
        }
    }

    /** Combines the value with {@code x}, perhaps several times, and returns the previous value. */
    public V getAndAccumulate(V x, BinaryOperator<V> accumulatorFunction) {
        return getAndUpdate(previous -> accumulatorFunction.apply(previous, x));
    }

    /** Combines the value with {@code x}, perhaps several times, and returns the new value. */
    public V accumulateAndGet(V x, BinaryOperator<V> accumulatorFunction) {
        return updateAndGet(previous -> accumulatorFunction.apply(previous, x));
    }

    /** Returns the value, with the ordering of {@link VarHandle#get}. */
    public V getPlain() {
        return (V) VALUE.get(this);
    }

    /** Sets the value, with the ordering of {@link VarHandle#set}. */
    public void setPlain(V newValue) {
        VALUE.set(this, newValue);
    }

    /** Returns the value, with the ordering of {@link VarHandle#getOpaque}. */
    public V getOpaque() {
        return (V) VALUE.getOpaque(this);
    }

    /** Sets the value, with the ordering of {@link VarHandle#setOpaque}. */
    public void setOpaque(V newValue) {
        VALUE.setOpaque(this, newValue);
    }

    /** Returns the value, with the ordering of {@link VarHandle#getAcquire}. */
    public V getAcquire() {
        return (V) VALUE.getAcquire(this);
    }

    /** Sets the value, with the ordering of {@link VarHandle#setRelease}. */
    public void setRelease(V newValue) {
        VALUE.setRelease(this, newValue);
    }

    /** Does what {@link #compareAndExchange} does. */
    public V compareAndExchangeAcquire(V expectedValue, V newValue) {
        return compareAndExchange(expectedValue, newValue);
    }

    /** Does what {@link #compareAndExchange} does. */
    public V compareAndExchangeRelease(V expectedValue, V newValue) {
        return compareAndExchange(expectedValue, newValue);
    }

    /** Does what {@link #compareAndSet} does. */
    public boolean weakCompareAndSet(V expectedValue, V newValue) {
        return compareAndSet(expectedValue, newValue);
    }

    /** Does what {@link #compareAndSet} does. */
    public boolean weakCompareAndSetPlain(V expectedValue, V newValue) {
        return compareAndSet(expectedValue, newValue);
    }

    /** Does what {@link #compareAndSet} does. */
    public boolean weakCompareAndSetVolatile(V expectedValue, V newValue) {
        return compareAndSet(expectedValue, newValue);
    }

    /** Does what {@link #compareAndSet} does. */
    public boolean weakCompareAndSetAcquire(V expectedValue, V newValue) {
        return compareAndSet(expectedValue, newValue);
    }

    /** Does what {@link #compareAndSet} does. */
    public boolean weakCompareAndSetRelease(V expectedValue, V newValue) {
        return compareAndSet(expectedValue, newValue);
    }

    @Override
    public String toString() {
        return String.valueOf(value);
    }

    @Serial
    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        contention = Contention.of(policy);
    }
}
