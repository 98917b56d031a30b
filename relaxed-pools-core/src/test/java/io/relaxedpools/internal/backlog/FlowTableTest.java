package io.relaxedpools.internal.backlog;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FlowTableTest {
    private final FlowTable table = new FlowTable();

    private static Flow flowOf(int key) {
        return new Flow(new TaskKey(key), 1, null);
    }

    @Test
    void shrinkingKeepsTheKeysThatAreLeft() {
        List<Flow> flows =
                IntStream.range(0, 50_000).mapToObj(FlowTableTest::flowOf).toList();
        flows.forEach(table::add);
        flows.subList(100, flows.size()).forEach(table::remove);
        assertThat(table).containsExactlyInAnyOrderElementsOf(flows.subList(0, 100));
        assertThat(table.add(flowOf(99))).isSameAs(flows.get(99));
    }
}
