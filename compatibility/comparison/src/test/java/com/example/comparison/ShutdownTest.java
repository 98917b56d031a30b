package com.example.comparison;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.comparison.support.App;
import com.example.comparison.support.Await;
import com.example.comparison.support.Gate;
import com.example.comparison.support.Jobs;
import com.example.comparison.support.Loop;
import com.example.comparison.support.Mode;
import com.example.comparison.support.SmallApp;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.SmartLifecycle;

/** What happens to a task that is running when the application closes. */
class ShutdownTest {
    @Test
    void closingWaitsForARunningTask() {
        var app = App.of()
                .properties("spring.lifecycle.timeout-per-shutdown-phase=5m")
                .start();
        Future<Boolean> finished;
        Future<Void> closed;
        try (var gate = new Gate()) {
            finished = app.getBean(Jobs.class).call(() -> {
                gate.enter();
                return true;
            });
            gate.awaitInside(1);
            closed = CompletableFuture.runAsync(app::close);
            assertThatThrownBy(() -> closed.get(500, MILLISECONDS)).isInstanceOf(TimeoutException.class);
        }
        assertThat(Await.result(finished)).isTrue();
        Await.result(closed);
    }

    @Test
    void aTaskThatOutlastsTheShutdownPhaseIsInterrupted() throws Exception {
        var app = App.of()
                .properties("spring.lifecycle.timeout-per-shutdown-phase=100ms")
                .start();
        var interrupted = new CompletableFuture<Boolean>();
        try (var gate = new Gate()) {
            app.getBean(Jobs.class).run(() -> {
                try {
                    gate.enter();
                } finally {
                    interrupted.complete(Thread.currentThread().isInterrupted());
                }
            });
            gate.awaitInside(1);
            Future<Void> closed = CompletableFuture.runAsync(app::close);
            // Less than any default, so only the key above can end the task.
            assertThat(interrupted.get(15, SECONDS)).isTrue();
            Await.result(closed);
        }
    }

    record Poller(Executor applicationTaskExecutor, Loop loop) implements SmartLifecycle {
        @Override
        public void start() {}

        @Override
        public void stop() {
            loop.stop();
        }

        @Override
        public boolean isRunning() {
            return loop.isRunning();
        }

        @Override
        public int getPhase() {
            return -1;
        }
    }

    @Test
    void aComponentThatInjectsTheExecutorStopsBeforeItsTasksAreWaitedFor() {
        var app = SmallApp.start(
                List.of("spring.lifecycle.timeout-per-shutdown-phase=5m", "spring.task.execution.pool.core-size=1"),
                Loop.class,
                Poller.class);
        Loop loop = app.getBean(Loop.class);
        app.getBean(Jobs.class).run(loop::runUntilStopped);
        loop.awaitBegun();
        Future<Boolean> queued = app.getBean(Jobs.class).call(() -> {
            LockSupport.parkNanos(MILLISECONDS.toNanos(500));
            return !Thread.currentThread().isInterrupted();
        });
        Await.result(Await.onNewThread(app::close));
        assertThat(loop.wasStoppedByItsPhase()).isTrue();
        // Boot may drop or interrupt the queued task.
        if (Mode.CURRENT == Mode.STARTER) {
            assertThat(queued).isDone();
            assertThat(Await.result(queued)).isTrue();
        }
    }

    record Failing(Jobs jobs) implements SmartInitializingSingleton {
        @Override
        public void afterSingletonsInstantiated() {
            var gate = new Gate();
            jobs.run(gate::enter);
            gate.awaitInside(1);
            throw new IllegalStateException("no start");
        }
    }

    @Test
    void aFailedStartUpIsReportedWithoutWaitingForATask() {
        Future<Void> started = Await.onNewThread(
                () -> SmallApp.start(List.of("spring.lifecycle.timeout-per-shutdown-phase=5m"), Failing.class));
        assertThatThrownBy(() -> started.get(15, SECONDS)).hasRootCauseMessage("no start");
    }
}
