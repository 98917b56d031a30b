package com.example.comparison.support;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import org.springframework.context.ApplicationContext;

/** How much work runs at once. */
public final class Concurrency {
    private Concurrency() {}

    /** Of more {@code @Async} calls than {@code limit}, exactly that many run at once, and all run in the end. */
    public static void assertAsyncRunsAtOnce(ApplicationContext app, int limit) {
        Jobs jobs = app.getBean(Jobs.class);
        List<Future<Place>> calls = new ArrayList<>();
        try (Gate gate = new Gate()) {
            for (int i = 0; i < limit + 4; i++) {
                calls.add(jobs.call(() -> {
                    gate.enter();
                    return Place.here();
                }));
            }
            gate.awaitInside(limit);
            gate.assertNoMoreEnter();
        }
        calls.forEach(Await::result);
    }
}
