package com.example.comparison.support;

import java.util.concurrent.Executor;
import org.springframework.context.ApplicationContext;

/** Where a piece of work ran, and whose context it saw there. */
public record Place(String thread, boolean virtual, Caller caller) {
    public static Place here() {
        Thread thread = Thread.currentThread();
        // Thread.isVirtual() is not in Java 17's API.
        boolean virtual = thread.getClass().getName().equals("java.lang.VirtualThread");
        return new Place(thread.getName(), virtual, Caller.current());
    }

    /** Where the executor runs a task. */
    public static Place on(Executor executor) {
        Probe probe = new Probe();
        executor.execute(probe::record);
        return probe.next();
    }

    /** Where the application runs an {@code @Async} method. */
    public static Place ofAsync(ApplicationContext app) {
        return Await.result(app.getBean(Jobs.class).call(Place::here));
    }
}
