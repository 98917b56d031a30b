/**
 * Waiting jobs that may not all run at once. A {@link KeyFlow} hands its one slot from job to job. A {@link Group} and its
 * {@link Tenant}s get workers from the {@link Scheduler}, in the order of a {@link FairQueue}. A job may pass a key first,
 * and then its group.
 */
@NullMarked
package io.relaxedpools.internal.flow;

import org.jspecify.annotations.NullMarked;
