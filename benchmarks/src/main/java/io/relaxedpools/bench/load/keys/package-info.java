/** Loads on tasks that keep the order of their key. */
@NullMarked
package io.relaxedpools.bench.load.keys;

import org.jspecify.annotations.NullMarked;
