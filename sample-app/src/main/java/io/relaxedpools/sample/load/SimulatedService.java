package io.relaxedpools.sample.load;

import java.util.concurrent.Semaphore;

/** Stands for a database behind a connection pool: a call waits its turn for a connection, and holds it for a while. */
final class SimulatedService {
    private final Semaphore connections;
    private final int callMillis;

    SimulatedService(Load.Service settings) {
        this.connections = new Semaphore(settings.connections(), true);
        this.callMillis = settings.callMillis();
    }

    void call() {
        connections.acquireUninterruptibly();
        try {
            Thread.sleep(callMillis);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            connections.release();
        }
    }
}
