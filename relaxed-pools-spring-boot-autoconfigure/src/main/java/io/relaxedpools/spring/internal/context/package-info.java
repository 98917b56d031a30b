/** Defines the pools' beans, and decides what in an application context runs on them. */
@NullMarked
package io.relaxedpools.spring.internal.context;

import org.jspecify.annotations.NullMarked;
