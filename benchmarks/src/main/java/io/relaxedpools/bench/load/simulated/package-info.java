/** Loads on simulated cores. */
@NullMarked
package io.relaxedpools.bench.load.simulated;

import org.jspecify.annotations.NullMarked;
