/** What the Spring module sees of the executor, beyond its public methods. */
@NullMarked
package io.relaxedpools.internal.spi;

import org.jspecify.annotations.NullMarked;
