/** Several stores that act as one, each serving its own group of threads first. */
@NullMarked
package io.relaxedpools.internal.partition;

import org.jspecify.annotations.NullMarked;
