/** What is written once for all algorithms: waiting and waking, and capacity. */
@NullMarked
package io.relaxedpools.internal;

import org.jspecify.annotations.NullMarked;
