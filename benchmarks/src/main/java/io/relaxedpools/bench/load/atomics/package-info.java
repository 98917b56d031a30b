/** Loads on contended atomics and locks. */
@NullMarked
package io.relaxedpools.bench.load.atomics;

import org.jspecify.annotations.NullMarked;
