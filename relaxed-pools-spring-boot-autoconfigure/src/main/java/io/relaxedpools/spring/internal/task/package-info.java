/** Runs tasks on the core's executor: decorators, futures, timing and shutdown. */
@NullMarked
package io.relaxedpools.spring.internal.task;

import org.jspecify.annotations.NullMarked;
