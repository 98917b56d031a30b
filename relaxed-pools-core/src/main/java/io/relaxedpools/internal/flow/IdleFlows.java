package io.relaxedpools.internal.flow;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The flows that one worker has left without a job. It closes them before it rests, or when they are many, so a busy key
 * does not pay for a new flow with each task. Confined to the worker.
 */
public final class IdleFlows {
    private static final int MOST = 4_096;

    private final Consumer<KeyFlow> forgetIfClosed;
    private @Nullable KeyFlow first;
    private int count;

    public IdleFlows(Consumer<KeyFlow> forgetIfClosed) {
        this.forgetIfClosed = forgetIfClosed;
    }

    /** For a flow that is in no such list. */
    void add(KeyFlow flow) {
        flow.nextIdle = first;
        first = flow;
        count++;
    }

    public void closeIfMany() {
        if (count > MOST) {
            close();
        }
    }

    public void close() {
        for (KeyFlow flow = first; flow != null; flow = first) {
            first = flow.nextIdle;
            flow.nextIdle = null;
            flow.stopLingering();
            forgetIfClosed.accept(flow);
        }
        count = 0;
    }
}
