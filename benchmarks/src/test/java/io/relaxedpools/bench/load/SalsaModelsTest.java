package io.relaxedpools.bench.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SalsaModelsTest {
    /** Enough for every spare chunk to be used several times. */
    private static final int ITEMS = 400_000;

    static List<String> names() {
        return SalsaModels.NAMES;
    }

    @ParameterizedTest
    @MethodSource("names")
    @Timeout(30)
    void deliversEveryItemOnceAndInOrder(String name) throws Exception {
        Queue<Object> queue = Contenders.queue(name, 0);
        Semaphore room = new Semaphore(10_000);
        CompletableFuture<Void> producer = CompletableFuture.runAsync(() -> {
            for (int i = 0; i < ITEMS; i++) {
                room.acquireUninterruptibly();
                queue.add(i);
            }
        });
        int due = 0;
        while (due < ITEMS && !producer.isCompletedExceptionally() && !Thread.interrupted()) {
            Object item = queue.poll();
            if (item != null) {
                assertThat(item).isEqualTo(due++);
                room.release();
            }
        }
        assertThat(due).isEqualTo(ITEMS);
        producer.get();
        assertThat(queue.poll()).isNull();
    }

    @Test
    void wrongSettingIsRefused() {
        assertThatThrownBy(() -> Contenders.queue("model:chunk=5", 0)).hasMessageContaining("'chunk=5'; allowed:");
    }
}
