package io.relaxedpools.atomic;

import io.relaxedpools.atomic.internal.Contention;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.LongBinaryOperator;
import java.util.function.LongUnaryOperator;

/**
 * An {@link java.util.concurrent.atomic.AtomicLong} whose every CAS goes through a {@link ContentionPolicy}. It has the
 * same methods, so only the type changes. What {@link ManagedReference} says about CAS holds here too.
 *
 * <p>Additions are CAS loops, since the hardware's fetch-and-add cannot tell that it is contended. So they are
 * lock-free, and wait-free only under {@link ContentionPolicy#none()}, which uses fetch-and-add.
 */
public final class ManagedLong extends Number {
    @Serial
    private static final long serialVersionUID = 1L;

    private static final VarHandle VALUE = Fields.find(MethodHandles.lookup(), "value", long.class);

    /** The current value. */
    private volatile long value;

    /** The policy, from which a deserialized copy gets a manager for its own machine. */
    private final ContentionPolicy policy;

    private transient Contention contention;

    /** Starts at 0, under {@link ContentionPolicy#auto()}. */
    public ManagedLong() {
        this(0);
    }

    /** Starts at the given value, under {@link ContentionPolicy#auto()}. */
    public ManagedLong(long initialValue) {
        this(initialValue, ContentionPolicy.auto());
    }

    /** Starts at the given value, under the given policy. */
    public ManagedLong(long initialValue, ContentionPolicy policy) {
        this.contention = Contention.of(policy);
        this.policy = policy;
        this.value = initialValue;
    }

    ContentionPolicy policy() {
        return policy;
    }

    /** Returns the value, with volatile ordering. Never waits. */
    public long get() {
        return value;
    }

    /**
     * Returns the value, for use as the expected value of a CAS that follows. Under the MCS and array-based policies
     * it may first wait for the caller's turn, and leaving out the CAS may then cost another thread one bounded wait.
     */
    public long read() {
        contention.beforeRead();
        return value;
    }

    /** Sets the value, with volatile ordering. */
    public void set(long newValue) {
        value = newValue;
    }

    /** Does what {@link #setRelease} does. */
    public void lazySet(long newValue) {
        setRelease(newValue);
    }

    /** Sets the value and returns the previous one. A swap cannot fail, so this never waits. */
    public long getAndSet(long newValue) {
        return (long) VALUE.getAndSet(this, newValue);
    }

    /** Sets the value if it {@code == expectedValue}, and returns whether it did. A failure may wait before returning. */
    public boolean compareAndSet(long expectedValue, long newValue) {
        return contention.afterCas(VALUE.compareAndSet(this, expectedValue, newValue));
    }

    /**
     * Sets the value if it {@code == expectedValue}. A failure may wait before returning.
     *
     * @return {@code expectedValue} on success; otherwise a different value, read after the wait
     */
    public long compareAndExchange(long expectedValue, long newValue) {
        while (!compareAndSet(expectedValue, newValue)) {
            // A witness from before the wait would be stale, and a loop that retries with it would starve.
            long witness = value;
            if (witness != expectedValue) {
                return witness;
            }
        }
        return expectedValue;
    }

    /** Applies a function, which may run several times, and returns the previous value. */
    public long getAndUpdate(LongUnaryOperator updateFunction) {
        while (true) {
            long previous = read();
            long next = updateFunction.applyAsLong(previous);
            if (compareAndSet(previous, next)) {
                return previous;
            }
        }
    }

    /** Applies a function, which may run several times, and returns the new value. */
    public long updateAndGet(LongUnaryOperator updateFunction) {
        while (true) {
            long previous = read();
            long next = updateFunction.applyAsLong(previous);
            if (compareAndSet(previous, next)) {
                return next;
            }
        }
    }

    /** Combines the value with {@code x}, perhaps several times, and returns the previous value. */
    public long getAndAccumulate(long x, LongBinaryOperator accumulatorFunction) {
        return getAndUpdate(previous -> accumulatorFunction.applyAsLong(previous, x));
    }

    /** Combines the value with {@code x}, perhaps several times, and returns the new value. */
    public long accumulateAndGet(long x, LongBinaryOperator accumulatorFunction) {
        return updateAndGet(previous -> accumulatorFunction.applyAsLong(previous, x));
    }

    /** Adds {@code delta} and returns the previous value. */
    public long getAndAdd(long delta) {
        if (!contention.waits()) {
            return (long) VALUE.getAndAdd(this, delta);
        }
        while (true) {
            long previous = read();
            if (compareAndSet(previous, previous + delta)) {
                return previous;
            }
        }
    }

    /** Adds {@code delta} and returns the new value. */
    public long addAndGet(long delta) {
        return getAndAdd(delta) + delta;
    }

    /** Adds one and returns the previous value. */
    public long getAndIncrement() {
        return getAndAdd(1);
    }

    /** Subtracts one and returns the previous value. */
    public long getAndDecrement() {
        return getAndAdd(-1);
    }

    /** Adds one and returns the new value. */
    public long incrementAndGet() {
        return addAndGet(1);
    }

    /** Subtracts one and returns the new value. */
    public long decrementAndGet() {
        return addAndGet(-1);
    }

    @Override
    public int intValue() {
        return (int) value;
    }

    @Override
    public long longValue() {
        return value;
    }

    @Override
    public float floatValue() {
        return (float) value;
    }

    @Override
    public double doubleValue() {
        return (double) value;
    }

    /** Returns the value, with the ordering of {@link VarHandle#get}. */
    public long getPlain() {
        return (long) VALUE.get(this);
    }

    /** Sets the value, with the ordering of {@link VarHandle#set}. */
    public void setPlain(long newValue) {
        VALUE.set(this, newValue);
    }

    /** Returns the value, with the ordering of {@link VarHandle#getOpaque}. */
    public long getOpaque() {
        return (long) VALUE.getOpaque(this);
    }

    /** Sets the value, with the ordering of {@link VarHandle#setOpaque}. */
    public void setOpaque(long newValue) {
        VALUE.setOpaque(this, newValue);
    }

    /** Returns the value, with the ordering of {@link VarHandle#getAcquire}. */
    public long getAcquire() {
        return (long) VALUE.getAcquire(this);
    }

    /** Sets the value, with the ordering of {@link VarHandle#setRelease}. */
    public void setRelease(long newValue) {
        VALUE.setRelease(this, newValue);
    }

    /** Does what {@link #compareAndExchange} does. */
    public long compareAndExchangeAcquire(long expectedValue, long newValue) {
        return compareAndExchange(expectedValue, newValue);
    }

    /** Does what {@link #compareAndExchange} does. */
    public long compareAndExchangeRelease(long expectedValue, long newValue) {
        return compareAndExchange(expectedValue, newValue);
    }

    /** Does what {@link #compareAndSet} does. */
    public boolean weakCompareAndSet(long expectedValue, long newValue) {
        return compareAndSet(expectedValue, newValue);
    }

    /** Does what {@link #compareAndSet} does. */
    public boolean weakCompareAndSetPlain(long expectedValue, long newValue) {
        return compareAndSet(expectedValue, newValue);
    }

    /** Does what {@link #compareAndSet} does. */
    public boolean weakCompareAndSetVolatile(long expectedValue, long newValue) {
        return compareAndSet(expectedValue, newValue);
    }

    /** Does what {@link #compareAndSet} does. */
    public boolean weakCompareAndSetAcquire(long expectedValue, long newValue) {
        return compareAndSet(expectedValue, newValue);
    }

    /** Does what {@link #compareAndSet} does. */
    public boolean weakCompareAndSetRelease(long expectedValue, long newValue) {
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
