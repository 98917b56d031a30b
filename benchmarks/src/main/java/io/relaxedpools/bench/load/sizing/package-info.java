/** Loads on the number of workers, and the services that their tasks call. */
@NullMarked
package io.relaxedpools.bench.load.sizing;

import org.jspecify.annotations.NullMarked;
