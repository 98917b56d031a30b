/** Learns the method and the arguments of each {@code @Async} call, and reads and checks {@code @RelaxedTask}. */
@NullMarked
package io.relaxedpools.spring.internal.method;

import org.jspecify.annotations.NullMarked;
