/** An executor's one timer, and the threads that keep other people's code off it. */
@NullMarked
package io.relaxedpools.internal.timer;

import org.jspecify.annotations.NullMarked;
