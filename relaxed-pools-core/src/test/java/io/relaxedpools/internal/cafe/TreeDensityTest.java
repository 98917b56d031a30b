package io.relaxedpools.internal.cafe;

import static io.relaxedpools.Concurrently.start;
import static io.relaxedpools.internal.cafe.TreeContainer.LAST_LEVEL_TRIALS;
import static io.relaxedpools.internal.cafe.TreeContainer.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Concurrently.Call;
import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.atomic.internal.Contention;
import io.relaxedpools.internal.store.Tally;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/** Lemma 4: when a put first fails, a tree of height h has very probably taken 2^(h(k+2)/(k+3)) tasks. */
class TreeDensityTest {

    @Property(seed = "4", tries = 200)
    void aTreeIsDenseWhetherOrNotConsumersKeepUp(
            @ForAll @IntRange(min = 6, max = 13) int height,
            @ForAll @IntRange(max = 100) int percentTaken,
            @ForAll int seed) {
        TreeContainer<Object> tree = new TreeContainer<>(0, height, new Tally(1));
        SplittableRandom random = new SplittableRandom(seed);
        int puts = 0;
        while (put(tree, random)) {
            puts++;
            if (random.nextInt(100) < percentTaken) {
                assertThat(get(tree, random)).isTrue();
            }
        }
        assertThat(puts).isBetween(lemma4(height), (2 << height) - 1);
    }

    @Test
    void theTallestTreeIsDense() {
        assertThat(fill(new TreeContainer<>(0, 20, new Tally(1)), 20)).isGreaterThanOrEqualTo(lemma4(20));
    }

    @Test
    void aTreeIsDenseWhileAnotherThreadConsumes() throws Exception {
        for (int round = 0; round < 20; round++) {
            TreeContainer<Object> tree = new TreeContainer<>(0, 13, new Tally(1));
            int seed = round;
            Call<Integer> puts = start(() -> fill(tree, seed));
            SplittableRandom random = new SplittableRandom(seed);
            int gets = 0;
            while (!puts.future().isDone() || tree.hasTasks()) {
                gets += get(tree, random) ? 1 : 0;
            }
            assertThat(puts.result()).isGreaterThanOrEqualTo(lemma4(13)).isEqualTo(gets);
        }
    }

    private static int lemma4(int height) {
        return (int) Math.ceil(Math.pow(2, height * (LAST_LEVEL_TRIALS + 2.0) / (LAST_LEVEL_TRIALS + 3)));
    }

    private static int fill(TreeContainer<Object> tree, int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int puts = 0;
        while (put(tree, random)) {
            puts++;
        }
        return puts;
    }

    private static boolean put(TreeContainer<Object> tree, SplittableRandom random) {
        int node = tree.findNodeForPut("task", random.nextLong(), false, Contention.of(ContentionPolicy.none()));
        if (node != NONE) {
            tree.announce(node);
        }
        return node != NONE;
    }

    private static boolean get(TreeContainer<Object> tree, SplittableRandom random) {
        int node = tree.findNodeForGet(random.nextLong());
        Object task = tree.taskAt(node);
        if (task == null) {
            tree.retract(node);
        }
        return task != null && tree.take(node, task);
    }
}
