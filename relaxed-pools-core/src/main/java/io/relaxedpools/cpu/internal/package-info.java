/** Reads the machine's description and topology, and pins threads. */
@NullMarked
package io.relaxedpools.cpu.internal;

import org.jspecify.annotations.NullMarked;
