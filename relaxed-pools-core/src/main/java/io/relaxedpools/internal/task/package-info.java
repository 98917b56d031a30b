/** A task and its state. Read {@link Job} first, and then {@link JobFuture}, which adds a result and time limits. */
@NullMarked
package io.relaxedpools.internal.task;

import org.jspecify.annotations.NullMarked;
