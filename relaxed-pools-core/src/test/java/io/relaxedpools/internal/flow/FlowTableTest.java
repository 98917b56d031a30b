package io.relaxedpools.internal.flow;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FlowTableTest {
    private final FlowTable<KeyFlow> table = new FlowTable<>();

    private static KeyFlow flowOf(int key) {
        return new KeyFlow(new TaskKey(key), null);
    }

    @Test
    void shrinkingKeepsTheKeysThatAreLeft() {
        List<KeyFlow> flows =
                IntStream.range(0, 50_000).mapToObj(FlowTableTest::flowOf).toList();
        flows.forEach(table::add);
        flows.subList(100, flows.size()).forEach(table::remove);
        assertThat(table).containsExactlyInAnyOrderElementsOf(flows.subList(0, 100));
        assertThat(table.add(flowOf(99))).isSameAs(flows.get(99));
    }
}
