/** Loads on a queue: its rate and its order. */
@NullMarked
package io.relaxedpools.bench.load.queue;

import org.jspecify.annotations.NullMarked;
