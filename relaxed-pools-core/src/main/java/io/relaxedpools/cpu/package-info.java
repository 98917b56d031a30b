/** What CPU this is, and how workers can be pinned to it. */
@NullMarked
package io.relaxedpools.cpu;

import org.jspecify.annotations.NullMarked;
