/** Relaxed pools as queues. Describe one with a {@link PoolSpec}, and create it with {@link RelaxedPool#create}. */
@NullMarked
package io.relaxedpools;

import org.jspecify.annotations.NullMarked;
