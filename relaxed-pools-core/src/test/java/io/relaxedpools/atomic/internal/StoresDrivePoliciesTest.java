package io.relaxedpools.atomic.internal;

import static io.relaxedpools.internal.script.Stores.settings;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Algorithm;
import io.relaxedpools.Concurrently;
import io.relaxedpools.internal.cafe.CafeStore;
import io.relaxedpools.internal.kfifo.KFifo;
import io.relaxedpools.internal.msqueue.MsQueueStore;
import io.relaxedpools.internal.script.Stores;
import io.relaxedpools.internal.store.Store;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * What each store tells its contention managers, which is all that a policy has to go by. An operation is spelt with a
 * letter a call: r before a read, then w for won, l for lost, n for lost with no pause, or s for a skipped CAS.
 */
class StoresDrivePoliciesTest {
    private final Recorder adds = new Recorder();
    private final Recorder polls = new Recorder();

    @ParameterizedTest
    @EnumSource(names = {"CAFE", "K_FIFO", "MS_QUEUE"})
    void everyOperationAsksForItsTurnAndReportsItsEnd(Algorithm algorithm) throws Exception {
        Store<String> store = recorded(algorithm);
        for (int i = 0; i < 1000; i++) {
            store.add("item");
            assertThat(adds.operation()).isEqualTo("rw");
            store.poll();
            assertThat(polls.operation()).isEqualTo("rw");
            store.poll();
            assertThat(polls.operation()).isEqualTo("rs");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"CAFE", "K_FIFO", "MS_QUEUE"})
    void aLoserReportsItsLossAndAsksAgain(Algorithm algorithm) throws Exception {
        Store<String> store = recorded(algorithm);
        Set<String> added = ConcurrentHashMap.newKeySet();
        Set<String> polled = ConcurrentHashMap.newKeySet();
        // With one CPU only a switch of threads at the right instruction loses a race.
        boolean parallel = Runtime.getRuntime().availableProcessors() > 1;
        Concurrently.run(4, thread -> {
            adds.listenToCaller();
            polls.listenToCaller();
            for (int i = 0; i < 100_000 || (parallel && Math.min(added.size(), polled.size()) < 2); i++) {
                store.add("item");
                added.add(adds.operation());
                store.poll();
                polled.add(polls.operation());
            }
        });
        assertThat(added).allMatch(calls -> calls.matches(algorithm == Algorithm.CAFE ? "r(lrn*)?w" : "r(lr)*w"));
        assertThat(polled).allMatch(calls -> calls.matches("r(lr)*w"));
    }

    private Store<String> recorded(Algorithm algorithm) throws ReflectiveOperationException {
        Store<String> store = switch (algorithm) {
            case CAFE -> new CafeStore<>(settings(2, 1));
            case K_FIFO -> KFifo.create(settings(0, 1));
            default -> new MsQueueStore<>(settings(0, 1));
        };
        Object owner = store instanceof KFifo ? Stores.field(KFifo.class, "shared", store) : store;
        List<String> names =
                store instanceof CafeStore ? List.of("putters", "takers") : List.of("producers", "consumers");
        replace(owner, names.get(0), adds);
        replace(owner, names.get(1), polls);
        return store;
    }

    private static void replace(Object owner, String name, Contention manager) throws ReflectiveOperationException {
        Field field = owner.getClass().getDeclaredField(name);
        field.setAccessible(true);
        field.set(owner, manager);
    }

    private static final class Recorder extends Contention {
        @SuppressWarnings("ThreadLocalUsage") // one for each side of the store
        private final ThreadLocal<StringBuilder> calls = ThreadLocal.withInitial(StringBuilder::new);

        Recorder() {
            listenToCaller();
        }

        /** Of a thread without a record, a manager hears only the failures. */
        void listenToCaller() {
            stripes().ofCaller();
        }

        /** Returns the calling thread's calls since it last asked. */
        String operation() {
            String spelt = calls.get().toString();
            calls.get().setLength(0);
            return spelt;
        }

        @Override
        void awaitTurn(Stripes.Stripe mine) {
            calls.get().append('r');
        }

        @Override
        void onSuccess(Stripes.Stripe mine) {
            calls.get().append('w');
        }

        @Override
        void onFailure(boolean mayPause) {
            calls.get().append(mayPause ? 'l' : 'n');
        }

        @Override
        void onSkip(Stripes.Stripe mine) {
            calls.get().append('s');
        }
    }
}
