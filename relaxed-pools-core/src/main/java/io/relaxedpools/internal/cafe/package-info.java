/** CAFÉ: a list of trees whose height trades order against contention. */
@NullMarked
package io.relaxedpools.internal.cafe;

import org.jspecify.annotations.NullMarked;
