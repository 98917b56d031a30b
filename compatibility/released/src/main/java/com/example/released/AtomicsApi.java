package com.example.released;

import io.relaxedpools.atomic.ContentionPolicy;
import io.relaxedpools.atomic.ContentionProfile;
import io.relaxedpools.atomic.ManagedLong;
import io.relaxedpools.atomic.ManagedReference;
import io.relaxedpools.atomic.QueueLock;
import io.relaxedpools.atomic.TreiberStack;
import io.relaxedpools.cpu.Cpu;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** The packages {@code io.relaxedpools.atomic} and {@code io.relaxedpools.cpu}. */
final class AtomicsApi {
    private static final Duration PAUSE = Duration.ofNanos(1_000);

    private AtomicsApi() {}

    static void use() throws InterruptedException {
        List.of(
                        ContentionPolicy.auto(),
                        ContentionPolicy.none(),
                        ContentionPolicy.constant(PAUSE),
                        ContentionPolicy.exponential(1, PAUSE, 2, PAUSE),
                        ContentionPolicy.timeSlice(1, PAUSE, PAUSE),
                        ContentionPolicy.mcs(1, 2, PAUSE),
                        ContentionPolicy.array(1, 2, PAUSE))
                .forEach(AtomicsApi::useAtomics);
        useProfiles();
        useLock();
        Cpu cpu = Cpu.current();
        Expect.equal(Runtime.getRuntime().availableProcessors(), cpu.usableCpus());
        for (String part : List.of(cpu.vendor(), cpu.model(), cpu.architecture().name())) {
            Expect.that(cpu.toString().contains(part), cpu + " lacks " + part);
        }
    }

    private static void useAtomics(ContentionPolicy policy) {
        ManagedLong number = new ManagedLong(1, policy);
        Expect.equal(
                List.of(2L, 20L, 20L, 25L),
                List.of(
                        number.incrementAndGet(),
                        number.updateAndGet(n -> n * 10),
                        number.getAndAdd(5),
                        number.read()));
        Expect.equal(List.of(true, false), List.of(number.compareAndSet(25, 0), number.compareAndSet(25, 0)));

        ManagedReference<String> text = new ManagedReference<>("a", policy);
        Expect.equal("ab", text.accumulateAndGet("b", String::concat));
        Expect.equal("ab", text.getAndSet("c"));
        Expect.equal("c", text.get());

        TreiberStack<String> stack = new TreiberStack<>(policy);
        stack.push("first");
        stack.push("second");
        Expect.equal("second", stack.pop());
        Expect.equal("first", stack.peek());
        Expect.equal("first", stack.poll());
        Expect.equal(true, stack.isEmpty());
    }

    private static void useProfiles() {
        Expect.equal(ContentionPolicy.auto(), ContentionProfile.auto().policy());
        Expect.equal(true, ContentionProfile.names().contains("xeon"));
        ContentionProfile xeon = ContentionProfile.named("xeon");
        Expect.equal(List.of("xeon", ContentionProfile.Provenance.PAPER), List.of(xeon.name(), xeon.provenance()));
        for (ContentionPolicy policy :
                List.of(xeon.constant(), xeon.exponential(), xeon.timeSlice(), xeon.mcs(), xeon.array())) {
            Expect.equal(policy, xeon.policy(policy.kind()));
        }
        Expect.equal(true, xeon.toYaml().contains("backoff:"));
    }

    private static void useLock() throws InterruptedException {
        QueueLock lock = new QueueLock();
        lock.lock();
        try {
            Expect.equal(true, lock.tryLock(1, TimeUnit.MILLISECONDS));
            lock.unlock();
            Expect.equal(List.of(true, 0), List.of(lock.isHeldByCurrentThread(), lock.getQueueLength()));
        } finally {
            lock.unlock();
        }
        Expect.thrown(IllegalMonitorStateException.class, lock::unlock);
    }
}
