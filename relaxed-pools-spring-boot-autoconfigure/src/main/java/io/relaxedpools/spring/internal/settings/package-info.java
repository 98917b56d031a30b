/** Reads and checks the settings, and says what is wrong with them. */
@NullMarked
package io.relaxedpools.spring.internal.settings;

import org.jspecify.annotations.NullMarked;
