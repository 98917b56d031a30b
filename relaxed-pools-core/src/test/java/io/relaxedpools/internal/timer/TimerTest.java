package io.relaxedpools.internal.timer;

import static io.relaxedpools.Concurrently.pass;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Concurrently;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TimerTest {
    private static final long MILLISECOND = TimeUnit.MILLISECONDS.toNanos(1);

    private final List<Thread> threads = new CopyOnWriteArrayList<>();
    private final Timer timer = new Timer(body -> {
        Thread thread = new Thread(body);
        threads.add(thread);
        return thread;
    });

    @AfterEach
    void closingEndsTheThread() {
        timer.close();
        until(() -> threads.stream().noneMatch(Thread::isAlive));
    }

    @Test
    void noAlarmRingsEarlyAndOneThatThrowsSilencesNoOther() {
        timer.after(Long.MAX_VALUE, () -> {});
        timer.after(0, () -> {
            throw new OutOfMemoryError("planned");
        });
        CountDownLatch inTime = new CountDownLatch(50);
        for (int millis = 50; millis > 0; millis--) {
            long due = System.nanoTime() + millis * MILLISECOND;
            timer.after(millis * MILLISECOND, () -> {
                if (System.nanoTime() - due >= 0) {
                    inTime.countDown();
                }
            });
        }
        pass(inTime);
        assertThat(threads).hasSize(1);
    }

    @Test
    void theThreadEndsWhenIdleAndComesBack() {
        for (int round = 1; round <= 2; round++) {
            CountDownLatch rung = new CountDownLatch(1);
            timer.after(0, rung::countDown);
            pass(rung);
            until(() -> threads.stream().noneMatch(Thread::isAlive));
            assertThat(threads).hasSize(round);
        }
    }

    @Test
    void cancelledAlarmsDoNotPileUpBehindALiveOne() throws Exception {
        timer.after(TimeUnit.HOURS.toNanos(1), () -> {});
        WeakReference<Object> first = new WeakReference<>(setAndCancel());
        for (int i = 0; i < 10_000; i++) {
            setAndCancel();
        }
        Concurrently.untilCollected(List.of(first));
    }

    private Object setAndCancel() {
        var alarm = new Timer.Alarm() {
            volatile boolean cancelled;

            @Override
            protected void ring() {}

            @Override
            protected boolean isCancelled() {
                return cancelled;
            }
        };
        timer.set(alarm, System.nanoTime(), TimeUnit.HOURS.toNanos(2));
        alarm.cancelled = true;
        return alarm;
    }
}
