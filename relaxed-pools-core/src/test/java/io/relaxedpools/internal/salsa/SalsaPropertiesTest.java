package io.relaxedpools.internal.salsa;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Taker;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

/** SALSA against a sequential model: a list of the items that should be there, each naming its producer. */
class SalsaPropertiesTest {
    private record Item(int producer, int serial) {}

    @Property(seed = "807", tries = 400)
    void oneConsumerGetsEachProducersItemsInOrder(
            @ForAll @IntRange(min = 1, max = 5) int chunkSize,
            @ForAll @IntRange(max = 2) int idleConsumers,
            @ForAll boolean slowItems,
            @ForAll @Size(max = 300) List<@IntRange(max = 99) Integer> script) {
        SalsaStore<Item> store =
                slowItems ? Salsas.withSlowItems(chunkSize, 2) : Salsas.of(chunkSize, 2, ProcessBarrier.NONE);
        for (int i = 0; i < idleConsumers; i++) {
            store.attach(0);
        }
        play(store, List.of(idleConsumers == 1 ? store::poll : store.attach(0)), script);
    }

    @Property(seed = "807", tries = 400)
    void severalConsumersLoseAndRepeatNothing(
            @ForAll @IntRange(min = 1, max = 5) int chunkSize,
            @ForAll @Size(max = 300) List<@IntRange(max = 99) Integer> script) {
        SalsaStore<Item> store = Salsas.of(chunkSize, 2, new Salsas.CountingBarrier(0));
        play(store, List.of(store.attach(0), store.attach(0), store::poll), script);
    }

    private static void play(SalsaStore<Item> store, List<Taker<Item>> consumers, List<Integer> script) {
        List<Item> model = new ArrayList<>();
        int serial = 0;
        for (int step : script) {
            if (step % 10 < 5) {
                Item item = new Item(step / 10 % 3, serial++);
                store.add(item.producer, item);
                model.add(item);
            } else if (step % 10 == 5 && !model.isEmpty()) {
                assertThat(store.removeFirst(model.remove(step / 10 % model.size())::equals))
                        .isTrue();
            } else {
                checkPoll(consumers.get(step / 10 % consumers.size()).poll(), model, consumers.size() == 1);
            }
            assertThat(store.size()).isEqualTo(model.size());
            assertThat(store.isEmpty()).isEqualTo(model.isEmpty());
        }
        List<Item> walked = new ArrayList<>();
        Cursor<Item> cursor = store.cursor();
        for (Item item = cursor.next(); item != null; item = cursor.next()) {
            walked.add(item);
        }
        assertThat(walked).containsExactlyInAnyOrderElementsOf(model);
    }

    private static void checkPoll(Item item, List<Item> model, boolean ordered) {
        if (item == null) {
            assertThat(model).isEmpty();
            return;
        }
        assertThat(model.remove(item)).isTrue();
        if (ordered) {
            assertThat(model).noneMatch(other -> other.producer == item.producer && other.serial < item.serial);
        }
    }
}
