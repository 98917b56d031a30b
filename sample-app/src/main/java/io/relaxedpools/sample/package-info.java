/** A web application that runs its work on Relaxed Pools. */
@NullMarked
package io.relaxedpools.sample;

import org.jspecify.annotations.NullMarked;
