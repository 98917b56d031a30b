package io.relaxedpools.internal.executor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class KeyTableTest {
    private final KeyTable table = new KeyTable();

    private static KeyQueue queueOf(int key) {
        return new KeyQueue(new TaskKey(key), null);
    }

    @Test
    void shrinkingKeepsTheKeysThatAreLeft() {
        List<KeyQueue> queues =
                IntStream.range(0, 50_000).mapToObj(KeyTableTest::queueOf).toList();
        queues.forEach(queue -> table.open(queue, placed -> {}));
        queues.subList(100, queues.size()).forEach(table::remove);
        assertThat(table).containsExactlyInAnyOrderElementsOf(queues.subList(0, 100));
        assertThat(table.open(queueOf(99), placed -> {})).isFalse();
    }

    @Test
    void aQueueThatFindsNoPlaceLeavesItsKeyIdle() {
        assertThatThrownBy(() -> table.open(queueOf(1), placed -> {
                    throw new OutOfMemoryError("planned");
                }))
                .hasMessage("planned");
        assertThat(table).isEmpty();
    }
}
