/** What every algorithm implements, and the few tools that they share. */
@NullMarked
package io.relaxedpools.internal.store;

import org.jspecify.annotations.NullMarked;
