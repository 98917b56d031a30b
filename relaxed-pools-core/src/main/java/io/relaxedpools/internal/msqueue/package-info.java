/** The Michael-Scott queue under a contention policy. */
@NullMarked
package io.relaxedpools.internal.msqueue;

import org.jspecify.annotations.NullMarked;
