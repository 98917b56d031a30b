/** A simulated machine with many cores, which runs unchanged code in virtual time. */
@NullMarked
package io.relaxedpools.bench.sim;

import org.jspecify.annotations.NullMarked;
