/** Decides how many workers an executor should have. It has no clock and no thread, so that it can be simulated. */
@NullMarked
package io.relaxedpools.internal.sizing;

import org.jspecify.annotations.NullMarked;
