/** The k-FIFO queue of Kirsch, Lippautz and Payer: unbounded, bounded, and with a controller for k. */
@NullMarked
package io.relaxedpools.internal.kfifo;

import org.jspecify.annotations.NullMarked;
