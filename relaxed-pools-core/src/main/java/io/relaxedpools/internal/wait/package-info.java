/**
 * How a thread waits, for the executor, the queue view and the lock alike. {@link SpinPolicy} decides whether it spins
 * first, and {@link Parking} puts it to sleep. Nothing yields: a thread that has yielded cannot be woken, so on busy
 * CPUs it waits out another's time slice.
 */
@NullMarked
package io.relaxedpools.internal.wait;

import org.jspecify.annotations.NullMarked;
