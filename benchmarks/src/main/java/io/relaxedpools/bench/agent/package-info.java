/** A Java agent that counts atomic operations in unchanged code. */
@NullMarked
package io.relaxedpools.bench.agent;

import org.jspecify.annotations.NullMarked;
