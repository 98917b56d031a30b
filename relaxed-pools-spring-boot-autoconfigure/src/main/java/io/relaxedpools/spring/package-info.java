/** Runs a Spring Boot application's asynchronous work on relaxed pools. */
@NullMarked
package io.relaxedpools.spring;

import org.jspecify.annotations.NullMarked;
