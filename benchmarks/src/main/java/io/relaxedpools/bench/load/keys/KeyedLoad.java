package io.relaxedpools.bench.load.keys;

import io.relaxedpools.bench.load.contenders.KeyedExecutors;
import io.relaxedpools.bench.load.harness.Completions;
import io.relaxedpools.bench.load.harness.Counters;
import io.relaxedpools.bench.load.harness.Credits;
import io.relaxedpools.bench.load.harness.Load;
import io.relaxedpools.bench.load.harness.Metric;
import io.relaxedpools.bench.load.harness.Shape;
import io.relaxedpools.bench.load.harness.Submitters;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Tiny tasks on keys drawn at random. A round fails if a key runs one submitter's tasks out of order. */
public final class KeyedLoad implements Load {
    private static final int INTS_A_LINE = 16;

    private final KeyedExecutors contender;
    private final Object[] keys;
    private final Completions completions;
    private final Submitters submitters;
    /** By submitter and key, how many tasks were submitted. */
    private final int[][] issued;
    /** By key and submitter, how many have run. Plain, so a task that misses the last one's write fails too. */
    private final int[] ran;
    /** The distance between keys in {@link #ran}, which keeps them off each other's cache lines. */
    private final int stride;

    private volatile @Nullable String disorder;

    KeyedLoad(KeyedExecutors contender, Shape shape, int keyCount) {
        this.contender = contender;
        keys = KeyedExecutors.keys(keyCount);
        issued = new int[shape.givers()][keyCount + INTS_A_LINE];
        stride = shape.givers() + INTS_A_LINE;
        ran = new int[keyCount * stride];
        completions = new Completions(Credits.TINY_BATCH, shape.takers(), false);
        submitters = new Submitters(shape.givers(), completions, this::submitBatch);
    }

    public static KeyedLoad of(String name, Shape shape, int keyCount) {
        return new KeyedLoad(KeyedExecutors.open(name, shape.takers()), shape, keyCount);
    }

    private void submitBatch(int submitter) {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        int[] turns = issued[submitter];
        for (int i = 0; i < Credits.TINY_BATCH; i++) {
            int key = random.nextInt(keys.length);
            contender.forKey(keys[key]).execute(new InTurn(this, key * stride + submitter, turns[key]++));
        }
    }

    private record InTurn(KeyedLoad load, int slot, int turn) implements Runnable {
        @Override
        public void run() {
            load.take(slot, turn);
        }
    }

    private void take(int slot, int turn) {
        int due = ran[slot]++;
        if (turn != due && disorder == null) {
            disorder = "key " + slot / stride + " ran task " + turn + " of submitter " + slot % stride + " when task "
                    + due + " was due";
        }
        completions.count();
    }

    @Override
    public Map<Metric, Double> round(long nanos) throws InterruptedException {
        Map<Metric, Double> readings = submitters.round(nanos, new Counters());
        if (disorder != null) {
            throw new IllegalStateException(disorder);
        }
        return readings;
    }

    @Override
    public void close() throws InterruptedException {
        submitters.close();
        contender.close();
    }
}
