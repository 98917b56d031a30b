package io.relaxedpools.faults;

import io.relaxedpools.executor.GroupSpec;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.executor.TaskGroup;
import io.relaxedpools.internal.spi.Engine;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The groups of one episode. Each task goes to any of them or to none, for any tenant or none. Checks that a concurrency
 * is never exceeded, and that nothing stays counted.
 */
final class Groups {
    private static final int COUNT = 3;

    private final RelaxedExecutor executor;
    private final int tenants;
    private final List<Limited> groups = new ArrayList<>();
    private volatile boolean exceeded;

    /** One that is retained keeps its whole episode. */
    private record Tenant(Groups episode, int index) {}

    private record Limited(TaskGroup way, GroupSpec spec, int concurrency, AtomicInteger running) {}

    Groups(RelaxedExecutor executor, SplittableRandom random) {
        this.executor = executor;
        this.tenants = 1 << random.nextInt(12);
        IntStream.range(0, COUNT).forEach(index -> {
            int concurrency = index == 0 ? Integer.MAX_VALUE : 1 + random.nextInt(3);
            GroupSpec spec = GroupSpec.of("group " + index).withConcurrency(concurrency);
            groups.add(new Limited(executor.group(spec), spec, concurrency, new AtomicInteger()));
        });
        change(random);
    }

    void change(SplittableRandom random) {
        GroupSpec spec = groups.get(random.nextInt(COUNT)).spec.withWeight(1 + random.nextInt(1_000));
        spec = random.nextInt(3) == 0 ? spec.withRate(200_000, Duration.ofSeconds(1)) : spec;
        spec = spec.equals(spec.withConcurrency(Integer.MAX_VALUE)) && random.nextBoolean()
                ? spec.withAutoConcurrency()
                : spec;
        var unused = executor.group(random.nextBoolean() ? spec.withCapacity(random.nextInt(4) * 3) : spec);
    }

    /** Returns a way in for the key, or for none. A task that may block must not use it. */
    Executor way(@Nullable Object key) {
        return task -> {
            int index = ThreadLocalRandom.current().nextInt(COUNT + 1);
            if (index == COUNT) {
                (key == null ? executor : executor.forKey(key)).execute(task);
                return;
            }
            Limited group = groups.get(index);
            Object tenant = anyTenant();
            TaskGroup way = tenant == null ? group.way : group.way.forTenant(tenant);
            (key == null ? way : way.forKey(key)).execute(new Counted(this, group, task));
        };
    }

    private record Counted(Groups episode, Limited group, Runnable task) implements Runnable {
        @Override
        public void run() {
            if (group.running.incrementAndGet() > group.concurrency) {
                episode.exceeded = true;
            }
            try {
                task.run();
            } finally {
                group.running.decrementAndGet();
            }
        }
    }

    /** Returns a task that was handed back as it was given to {@link #way}. */
    static Runnable open(Runnable task) {
        return task instanceof Counted counted ? counted.task : task;
    }

    @Nullable
    Object anyTenant() {
        int index = ThreadLocalRandom.current().nextInt(tenants + 1);
        return index == tenants ? null : new Tenant(this, index);
    }

    Engine.@Nullable Group anyGroup() {
        return ((Engine.Call) groups.get(ThreadLocalRandom.current().nextInt(COUNT)).way).group();
    }

    /** Called once the executor is at rest. */
    void audit() {
        if (exceeded) {
            throw new AssertionError("a group ran more tasks at once than its concurrency");
        }
        for (Limited limited : groups) {
            Engine.Group group = ((Engine.Call) limited.way).group();
            if (group.waiting() != 0 || group.running() != 0) {
                throw new AssertionError(group.rules() + " still counts tasks at rest");
            }
        }
    }
}
