/**
 * The tasks that wait. Read {@link Admission} first, which is the way in. It takes one of the {@link Places}, and adds
 * the task to the {@link ReadyTasks}, or to its key's flow, which passes it there in its turn. Workers come in through
 * {@link Backlog}.
 */
@NullMarked
package io.relaxedpools.internal.backlog;

import org.jspecify.annotations.NullMarked;
