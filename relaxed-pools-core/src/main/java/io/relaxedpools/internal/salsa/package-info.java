/** SALSA: chunks owned by consumers and stolen whole. The overview is on {@link SalsaStore}. */
@NullMarked
package io.relaxedpools.internal.salsa;

import org.jspecify.annotations.NullMarked;
