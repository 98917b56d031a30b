/** Memory-order tests of the shipped classes, run by jcstress. Each has two actors, so two CPUs are enough. */
@NullMarked
package io.relaxedpools.stress;

import org.jspecify.annotations.NullMarked;
