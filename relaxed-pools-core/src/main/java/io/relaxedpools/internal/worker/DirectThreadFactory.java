package io.relaxedpools.internal.worker;

import java.util.concurrent.ThreadFactory;

/** A factory of ours. Its threads run their body at once, so no timer has to watch them start. */
public interface DirectThreadFactory extends ThreadFactory {}
