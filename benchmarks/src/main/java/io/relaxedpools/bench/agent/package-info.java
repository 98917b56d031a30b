/** A Java agent that counts atomic operations in unchanged code, or hands its accesses to a simulator. */
@NullMarked
package io.relaxedpools.bench.agent;

import org.jspecify.annotations.NullMarked;
