/** The periodic checks on the workers. They share the timer with the timeouts, and run only while they are needed. */
@NullMarked
package io.relaxedpools.internal.supervise;

import org.jspecify.annotations.NullMarked;
