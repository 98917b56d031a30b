/** Loads on a Boot application. */
@NullMarked
package io.relaxedpools.bench.load.spring;

import org.jspecify.annotations.NullMarked;
