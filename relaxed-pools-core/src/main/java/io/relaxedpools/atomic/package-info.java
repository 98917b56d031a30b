/** Contention policies, and the atomics, stack and lock that hold up under contention. */
@NullMarked
package io.relaxedpools.atomic;

import org.jspecify.annotations.NullMarked;
