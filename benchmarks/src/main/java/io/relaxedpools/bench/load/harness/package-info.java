/** What every load is made of: its threads, counts, measures and times. */
@NullMarked
package io.relaxedpools.bench.load.harness;

import org.jspecify.annotations.NullMarked;
