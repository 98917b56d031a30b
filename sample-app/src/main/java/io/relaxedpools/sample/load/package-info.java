/** Puts Boot's default executor and each algorithm under the same load, for the live page. */
@NullMarked
package io.relaxedpools.sample.load;

import org.jspecify.annotations.NullMarked;
