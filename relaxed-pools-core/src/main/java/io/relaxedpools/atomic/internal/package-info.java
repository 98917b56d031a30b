/** Applies a contention policy to one CAS site. */
@NullMarked
package io.relaxedpools.atomic.internal;

import org.jspecify.annotations.NullMarked;
