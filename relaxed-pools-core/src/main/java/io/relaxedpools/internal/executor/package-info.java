/**
 * The inside of {@code RelaxedExecutor}. Read it in this order:
 *
 * <ol>
 *   <li>{@link WorkerStates}: the waiting protocol, which decides who sleeps and who is woken;
 *   <li>{@link LoopingWorker}: the loop that goes through those states, and {@link VirtualWorker}, which needs few;
 *   <li>{@link Admission} and {@link Backlog}: the submitter's side, and the capacity;
 *   <li>{@link WorkerPool}: starting and retiring workers, pausing and shutting down;
 *   <li>{@link KeyQueue}, {@link KeyTurn} and {@link KeyedAdmission}: order by key;
 *   <li>the {@link Watch}es: what a timer looks after.
 * </ol>
 */
@NullMarked
package io.relaxedpools.internal.executor;

import org.jspecify.annotations.NullMarked;
