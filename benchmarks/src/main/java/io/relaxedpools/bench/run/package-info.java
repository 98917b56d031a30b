/** The command line, the groups of cases and their targets. */
@NullMarked
package io.relaxedpools.bench.run;

import org.jspecify.annotations.NullMarked;
