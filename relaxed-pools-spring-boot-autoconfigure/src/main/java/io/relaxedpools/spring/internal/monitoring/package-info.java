/** Shows the pools in meters, the endpoint and health. */
@NullMarked
package io.relaxedpools.spring.internal.monitoring;

import org.jspecify.annotations.NullMarked;
