/** Loads on methods and tenants that share an executor. */
@NullMarked
package io.relaxedpools.bench.load.sharing;

import org.jspecify.annotations.NullMarked;
