package io.relaxedpools.atomic;

import static java.time.Duration.ofNanos;

import io.relaxedpools.atomic.ContentionPolicy.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;

/** Tools for tests that make threads collide. */
public final class Racers {

    /** One thread's part in a race. */
    public interface Part {
        void run(int thread) throws Exception;
    }

    private Racers() {}

    /** Starts the threads together, waits for them all, and rethrows what any of them threw. */
    public static void race(int threads, Part part) throws Exception {
        CyclicBarrier start = new CyclicBarrier(threads);
        List<Callable<Void>> parts = new ArrayList<>();
        for (int i = 0; i < threads; i++) {
            int thread = i;
            parts.add(() -> {
                start.await();
                part.run(thread);
                return null;
            });
        }
        ExecutorService executor = Executors.newFixedThreadPool(threads);
        try {
            for (Future<Void> result : executor.invokeAll(parts, 4, TimeUnit.MINUTES)) {
                result.get();
            }
        } finally {
            executor.shutdownNow();
        }
    }

    /** Adds the check for obstruction freedom, which must not take a scan of up to 256 stripes for a spin. */
    public static ModelCheckingOptions obstructionFree(ModelCheckingOptions options) {
        return options.checkObstructionFreedom(true).loopBound(600).loopIterationsBeforeThreadSwitch(300);
    }

    /** Returns a policy that reacts to the first failure, with waits short enough for a model checker. */
    public static ContentionPolicy twitchy(Kind kind) {
        return switch (kind) {
            case NONE -> ContentionPolicy.none();
            case CONSTANT -> ContentionPolicy.constant(ofNanos(1));
            case EXPONENTIAL -> ContentionPolicy.exponential(0, ofNanos(1), 2, ofNanos(2));
            case TIME_SLICE -> ContentionPolicy.timeSlice(1, ofNanos(1), ofNanos(2));
            case MCS -> ContentionPolicy.mcs(1, 2, ofNanos(2));
            case ARRAY -> ContentionPolicy.array(1, 2, ofNanos(2));
        };
    }
}
