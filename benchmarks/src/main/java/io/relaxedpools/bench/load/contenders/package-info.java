/** Our pools and their peers, by name. */
@NullMarked
package io.relaxedpools.bench.load.contenders;

import org.jspecify.annotations.NullMarked;
