package io.relaxedpools.bench.load.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.bench.load.contenders.KeyedExecutors;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Executor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeysTest {

    @Test
    void brokenOrderFailsTheRound() throws InterruptedException {
        Deque<Runnable> pair = new ArrayDeque<>();
        Executor swapping = task -> {
            pair.push(task);
            if (pair.size() == 2) {
                pair.pop().run();
                pair.pop().run();
            }
        };
        Load load = new KeyedLoad(new KeyedExecutors(key -> swapping, List.of()), new Shape(1, 1), 1);
        assertThatThrownBy(() -> load.round(0)).hasMessage("key 0 ran task 1 of submitter 0 when task 0 was due");
        load.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"salsa", KeyedExecutors.GUAVA, KeyedExecutors.HASHED})
    void everyContenderKeepsTheOrder(String name) throws InterruptedException {
        Load load = KeyedLoad.of(name, new Shape(2, 4), 10);
        assertThat(load.round(0).get(Metric.RATE)).isPositive();
        load.close();
    }
}
