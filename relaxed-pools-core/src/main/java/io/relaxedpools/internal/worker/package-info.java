/**
 * The threads that run tasks. Read {@link WorkerStates} first, which decides who sleeps and who is woken. {@link
 * LoopingWorker} goes through those states, and {@link VirtualWorker} needs few. {@link WorkerPool} starts and retires
 * them, pauses and shuts down.
 */
@NullMarked
package io.relaxedpools.internal.worker;

import org.jspecify.annotations.NullMarked;
