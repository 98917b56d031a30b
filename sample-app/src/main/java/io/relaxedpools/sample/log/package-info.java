/** Turns an uploaded access log into a report, in many small asynchronous tasks. */
@NullMarked
package io.relaxedpools.sample.log;

import org.jspecify.annotations.NullMarked;
