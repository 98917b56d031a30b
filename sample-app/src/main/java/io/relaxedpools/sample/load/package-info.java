/** Puts Boot's default executor, each algorithm and {@code workers: auto} under the same load, for the live page. */
@NullMarked
package io.relaxedpools.sample.load;

import org.jspecify.annotations.NullMarked;
