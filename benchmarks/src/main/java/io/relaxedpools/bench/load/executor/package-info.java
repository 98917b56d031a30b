/** Loads on an executor: its rate, latency and memory, with and without a capacity. */
@NullMarked
package io.relaxedpools.bench.load.executor;

import org.jspecify.annotations.NullMarked;
