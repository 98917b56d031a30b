/** What runs inside a JMH fork: the workloads, the contenders and the measures. */
@NullMarked
package io.relaxedpools.bench.load;

import org.jspecify.annotations.NullMarked;
