/** Steers the JIT compiler. */
@NullMarked
package io.relaxedpools.internal.jit;

import org.jspecify.annotations.NullMarked;
