/** Work stealing: a deque for each worker and a queue for everybody else. */
@NullMarked
package io.relaxedpools.internal.workstealing;

import org.jspecify.annotations.NullMarked;
