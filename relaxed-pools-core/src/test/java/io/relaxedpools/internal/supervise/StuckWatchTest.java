package io.relaxedpools.internal.supervise;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.executor.ExecutorFixture;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.internal.timer.Timer;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class StuckWatchTest extends ExecutorFixture {

    /** To the watch, a pause of the JVM is a tick that comes late. */
    @Test
    void aTickThatComesLateCountsAsOne() throws InterruptedException {
        long limit = TimeUnit.MILLISECONDS.toNanos(8);
        RelaxedExecutor executor = build(builder(SALSA));
        CountDownLatch release = occupy(executor, 1);
        StuckWatch watch = new StuckWatch(new Timer(Thread::new), Runnable::run, poolOf(executor), limit);

        for (int tick = 0; tick < 4; tick++) {
            watch.inspect();
            TimeUnit.NANOSECONDS.sleep(2 * limit);
        }
        assertThat(watch.reported()).isZero();
        watch.inspect();
        assertThat(watch.reported()).isEqualTo(1);
        release.countDown();
    }
}
