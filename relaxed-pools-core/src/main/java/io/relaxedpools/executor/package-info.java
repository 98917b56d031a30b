/** An executor whose workers run directly on a relaxed pool. Start at {@link RelaxedExecutor#builder}. */
@NullMarked
package io.relaxedpools.executor;

import org.jspecify.annotations.NullMarked;
