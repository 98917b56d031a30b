package com.example.comparison.support;

import java.util.concurrent.CompletableFuture;
import org.springframework.context.SmartLifecycle;

/** Work that goes on until phase 0 stops, which comes after that of the executors. */
public final class Loop implements SmartLifecycle {
    private final CompletableFuture<Boolean> begun = new CompletableFuture<>();
    private final CompletableFuture<Boolean> stopped = new CompletableFuture<>();
    private final CompletableFuture<Boolean> endedInOrder = new CompletableFuture<>();

    public void runUntilStopped() {
        begun.complete(true);
        try {
            Await.call(stopped::get);
        } finally {
            endedInOrder.complete(stopped.isDone());
        }
    }

    public void awaitBegun() {
        Await.result(begun);
    }

    /** False if an interrupt came first. */
    public boolean wasStoppedByItsPhase() {
        return Await.result(endedInOrder);
    }

    @Override
    public void start() {}

    @Override
    public void stop() {
        stopped.complete(true);
    }

    @Override
    public boolean isRunning() {
        return !stopped.isDone();
    }

    @Override
    public int getPhase() {
        return 0;
    }
}
