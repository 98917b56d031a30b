package io.relaxedpools;

import static io.relaxedpools.Concurrently.start;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Concurrently.Call;
import io.relaxedpools.Tap.Point;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class WaitingTest {
    private final Tap tap = new Tap();
    private final RelaxedPool<String> pool = RelaxedPool.create(tap.spec());

    private void runOutOfMemoryInTheNextLook() {
        tap.once(Point.BEFORE_IS_EMPTY, () -> {
            throw new OutOfMemoryError("planned");
        });
    }

    @Test
    void runningOutOfMemoryBeforeParkingCostsNoWakeUp() throws Exception {
        runOutOfMemoryInTheNextLook();
        Call<String> consumer = start(pool::take);
        until(() -> tap.isSpent() && (consumer.future().isDone() || Concurrently.isParked(consumer.thread())));
        pool.add("item");
        assertThat(consumer.result()).isEqualTo("item");
    }

    @Test
    void runningOutOfMemoryWhileWakingTheNextConsumerLosesNoItem() throws Exception {
        Call<String> first = start(pool::take).parked();
        Call<String> second = start(pool::take).parked();
        runOutOfMemoryInTheNextLook();
        pool.add("one");
        assertThat(first.result()).isEqualTo("one");
        assertThat(tap.isSpent()).isTrue();
        pool.add("two");
        assertThat(second.result()).isEqualTo("two");
    }

    @Test
    void waitersThatGiveUpBehindOneThatStaysLeaveNothing() throws Exception {
        Call<String> patient = start(pool::take).parked();
        long before = Footprint.of(pool);
        for (int i = 0; i < 1_000; i++) {
            assertThat(pool.poll(1, TimeUnit.NANOSECONDS)).isNull();
        }
        assertThat(Footprint.of(pool)).isLessThan(before + 200);
        pool.add("item");
        assertThat(patient.result()).isEqualTo("item");
    }
}
