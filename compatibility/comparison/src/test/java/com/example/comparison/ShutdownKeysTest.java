package com.example.comparison;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.comparison.support.Await;
import com.example.comparison.support.Boot;
import com.example.comparison.support.Gate;
import com.example.comparison.support.Jobs;
import com.example.comparison.support.Loop;
import com.example.comparison.support.Mode;
import com.example.comparison.support.SmallApp;
import com.example.comparison.support.Tags;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.context.ConfigurableApplicationContext;

/** Every combination of Boot's shutdown keys. A limit is either tiny, or longer than any test waits. */
class ShutdownKeysTest {
    private static final String TINY = "1ms";
    private static final String LONG = "5m";

    enum Closing {
        WAITS,
        LEAVES_TASKS_RUNNING,
        INTERRUPTS
    }

    record Keys(boolean virtual, boolean await, String period, boolean accept, boolean cancel) {
        ConfigurableApplicationContext start(String phaseLimit) {
            String boots = "spring.task.execution.";
            List<String> keys = new ArrayList<>(List.of(
                    "spring.threads.virtual.enabled=" + virtual,
                    "spring.lifecycle.timeout-per-shutdown-phase=" + phaseLimit,
                    boots + (virtual ? "simple.concurrency-limit=1" : "pool.core-size=1")));
            if (await) {
                keys.add(boots + "shutdown.await-termination=true");
            }
            if (!period.isEmpty()) {
                keys.add(boots + "shutdown.await-termination-period=" + period);
            }
            if (accept) {
                keys.add(boots + "pool.shutdown.accept-tasks-after-context-close=true");
            }
            if (cancel) {
                keys.add(boots + "simple.cancel-remaining-tasks-on-close=true");
            }
            return SmallApp.start(keys, Loop.class);
        }

        boolean waitsInItsPhase() {
            return !virtual && !await && !accept;
        }

        Closing closing() {
            if (virtual && cancel && !Boot.IS_3) {
                return Closing.INTERRUPTS;
            }
            if (waitsInItsPhase() || (await && period.equals(LONG))) {
                return Closing.WAITS;
            }
            boolean interrupts = virtual ? await && period.equals(TINY) : !await;
            return interrupts ? Closing.INTERRUPTS : Closing.LEAVES_TASKS_RUNNING;
        }
    }

    @Nested
    class OnPlatformThreads extends Cases {
        OnPlatformThreads() {
            super(false);
        }
    }

    @Nested
    @Tag(Tags.VIRTUAL_THREADS)
    class OnVirtualThreads extends Cases {
        OnVirtualThreads() {
            super(true);
        }
    }

    @TestInstance(TestInstance.Lifecycle.PER_CLASS)
    abstract static class Cases {
        private final boolean virtual;

        Cases(boolean virtual) {
            this.virtual = virtual;
        }

        List<Keys> combinations() {
            List<Keys> all = new ArrayList<>();
            for (String period : List.of("", TINY, LONG)) {
                for (int flags = 0; flags < 8; flags++) {
                    all.add(new Keys(virtual, (flags & 1) != 0, period, (flags & 2) != 0, (flags & 4) != 0));
                }
            }
            return all;
        }

        @ParameterizedTest
        @MethodSource("combinations")
        void aRunningTaskAndAQueuedOne(Keys keys) {
            ConfigurableApplicationContext app = keys.start(LONG);
            Jobs jobs = app.getBean(Jobs.class);
            var interrupted = new CompletableFuture<Boolean>();
            var queuedRan = new CompletableFuture<Boolean>();
            Future<Void> closed;
            try (var gate = new Gate()) {
                jobs.run(() -> {
                    try {
                        gate.enter();
                    } finally {
                        interrupted.complete(Thread.currentThread().isInterrupted());
                    }
                });
                gate.awaitInside(1);
                // Boot's virtual threads have no queue: there the submitter waits.
                Await.blockedOrEnded(() -> jobs.run(() -> queuedRan.complete(true)));
                closed = Await.onNewThread(app::close);
                if (keys.closing() == Closing.WAITS) {
                    assertThatThrownBy(() -> closed.get(100, MILLISECONDS)).isInstanceOf(TimeoutException.class);
                } else {
                    Await.result(closed);
                }
            }
            assertThat(Await.result(interrupted)).isEqualTo(keys.closing() == Closing.INTERRUPTS);
            Await.result(closed);
            // Where Boot waits only until no task happens to run, it may drop the queued one.
            boolean bootMayDrop = keys.closing() == Closing.WAITS && (keys.virtual() || keys.waitsInItsPhase());
            if (keys.closing() != Closing.INTERRUPTS && (!bootMayDrop || Mode.CURRENT == Mode.STARTER)) {
                assertThat(Await.result(queuedRan)).isTrue();
            }
        }

        @ParameterizedTest
        @MethodSource("combinations")
        void aLoopThatALaterPhaseEnds(Keys keys) {
            ConfigurableApplicationContext app = keys.start(keys.waitsInItsPhase() ? "50ms" : LONG);
            Loop loop = app.getBean(Loop.class);
            app.getBean(Jobs.class).run(loop::runUntilStopped);
            loop.awaitBegun();
            Await.result(Await.onNewThread(app::close));
            assertThat(loop.wasStoppedByItsPhase()).isTrue();
        }
    }
}
