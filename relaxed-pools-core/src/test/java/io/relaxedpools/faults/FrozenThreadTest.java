package io.relaxedpools.faults;

import static io.relaxedpools.Concurrently.PATIENCE;
import static io.relaxedpools.Concurrently.start;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.relaxedpools.Concurrently;
import io.relaxedpools.Concurrently.Call;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.Variant;
import io.relaxedpools.executor.RelaxedExecutor;
import java.net.URI;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * A thread is suspended inside a store, and the others must carry on. This runs in a JVM that only interprets: compiled
 * code can be stopped at so few points that some stores would never be caught in mid-operation.
 */
class FrozenThreadTest {
    /** Enough to cross a few chunks, segments or trees. */
    private static final int PROGRESS = 2_100;

    private static final Pattern STORE = Pattern.compile("io\\.relaxedpools\\.internal\\.(?!store)[a-z]+\\.");

    @Test
    void producersConsumersAndBusyWorkersGoOnPastAFrozenOne() throws Exception {
        runInterpreted(2);
    }

    @Test
    @Tag("thorough")
    void theyDoAtManyMorePoints() throws Exception {
        runInterpreted(100);
    }

    private static void runInterpreted(int times) throws Exception {
        assumeTrue(Threads.CAN_FREEZE, "needs Thread.suspend, so Java 17 to 19");
        ChildJvm.Outcome outcome = ChildJvm.start(List.of(), List.of("-Xint"), FrozenThreadTest.class, "" + times)
                .await(PATIENCE.multipliedBy(3 + times / 5));
        assertThat(outcome.status()).as(outcome.output()).isZero();
    }

    public static void main(String[] args) throws Exception {
        // Loads what a look at a stack needs: later, a frozen thread might hold a class loader's lock.
        isInAStore(Thread.currentThread());
        linkEveryStoreClass();
        for (Variant variant : Variant.all()) {
            System.out.println(variant);
            // Links what the store uses of the JDK.
            RelaxedPool<Long> rehearsal = variant.pool();
            Concurrently.run(3, thread -> exchange(rehearsal, 0, PROGRESS));
            freezeInQueue(variant, Integer.parseInt(args[0]));
            freezeInExecutor(variant, Integer.parseInt(args[0]));
        }
    }

    /** A thread that is linking a class holds a lock of the JVM's, and its stack does not show it. */
    private static void linkEveryStoreClass() throws Exception {
        Path classes = Path.of(RelaxedPool.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
        link(classes, "io/relaxedpools/internal", Integer.MAX_VALUE);
        // The rehearsal misses the JDK's classes that only a rare race needs.
        Path jdk = FileSystems.getFileSystem(URI.create("jrt:/")).getPath("/modules/java.base");
        for (String directory : List.of("java/util", "java/util/concurrent", "java/util/concurrent/atomic")) {
            link(jdk, directory, 1);
        }
    }

    private static void link(Path root, String directory, int depth) throws Exception {
        try (Stream<Path> files = Files.walk(root.resolve(directory), depth)) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".class")).toList()) {
                Class.forName(root.relativize(file)
                        .toString()
                        .replace(".class", "")
                        .replace(root.getFileSystem().getSeparator(), "."));
            }
        }
    }

    private static void freezeInQueue(Variant variant, int times) throws Exception {
        AtomicBoolean stop = new AtomicBoolean();
        RelaxedPool<Long> pool = variant.pool();
        Call<Long> victim = start(() -> {
            long balance = 0;
            for (long i = 0; !stop.get(); i++) {
                balance += exchange(pool, i, 5);
            }
            return balance;
        });
        long balance = 0;
        try {
            for (int i = 0; i < times; i++) {
                balance += whileFrozen(victim.thread(), () -> exchange(pool, 0, PROGRESS));
            }
        } finally {
            stop.set(true);
        }
        assertThat(balance + victim.result()).isZero();
        assertThat(pool.poll()).isNull();
    }

    /** Adds items and then takes as many, which must be there. Returns what went in less what came out. */
    private static long exchange(RelaxedPool<Long> pool, long first, int count) {
        long balance = 0;
        for (long item = first; item < first + count; item++) {
            pool.add(item);
            balance += item;
        }
        for (int i = 0; i < count; i++) {
            balance -= pool.remove();
        }
        return balance;
    }

    /** Far more chains of tasks than workers, so that nobody parks: waking is not lock-free. */
    private static void freezeInExecutor(Variant variant, int times) throws Exception {
        AtomicBoolean stop = new AtomicBoolean();
        List<Thread> threads = new CopyOnWriteArrayList<>();
        int chains = 64;
        RelaxedExecutor executor = RelaxedExecutor.builder(variant.spec())
                .workers(2)
                .threadFactory(body -> {
                    Thread thread = new Ledger.Consumer(body);
                    threads.add(thread);
                    return thread;
                })
                .build();
        LongAdder ended = new LongAdder();
        Runnable chain = new Runnable() {
            @Override
            public void run() {
                if (stop.get()) {
                    ended.increment();
                } else {
                    executor.execute(this);
                }
            }
        };
        try {
            for (int i = 0; i < chains; i++) {
                executor.execute(chain);
            }
            until(() -> executor.stats().workers().stream()
                            .filter(worker -> worker.completed() > chains)
                            .count()
                    == 2);
            for (int i = 0; i < times; i++) {
                whileFrozen(threads.get(i % 2), () -> {
                    long goal = executor.stats().completed() + PROGRESS;
                    until(() -> executor.stats().completed() > goal);
                    return executor.submit(() -> "an outsider's task").get();
                });
            }
        } finally {
            stop.set(true);
        }
        assertThat(executor.awaitQuiescence(PATIENCE)).isTrue();
        assertThat(ended.sum()).isEqualTo(chains);
        executor.close();
    }

    @SuppressWarnings("ThreadPriorityCheck")
    private static <T> T whileFrozen(Thread victim, Callable<T> others) throws Exception {
        long start = System.nanoTime();
        while (System.nanoTime() - start < PATIENCE.toNanos()) {
            Threads.freeze(victim);
            try {
                if (isInAStore(victim)) {
                    Call<T> call = start(others);
                    try {
                        return call.result();
                    } catch (TimeoutException e) {
                        throw new AssertionError(
                                "no progress in" + stackOf(call.thread()) + "\npast" + stackOf(victim), e);
                    }
                }
            } finally {
                Threads.thaw(victim);
            }
            Thread.yield();
        }
        throw new AssertionError("never caught inside a store");
    }

    private static String stackOf(Thread thread) {
        return Arrays.stream(thread.getStackTrace())
                .map(frame -> "\n    " + frame)
                .collect(Collectors.joining());
    }

    /** Not while it loads or links a class, when it holds the JVM's own locks. */
    private static boolean isInAStore(Thread thread) {
        boolean inside = false;
        for (StackTraceElement frame : thread.getStackTrace()) {
            String type = frame.getClassName();
            if (type.contains("ClassLoader")
                    || type.contains("MethodHandleNatives")
                    || frame.getMethodName().equals("<clinit>")) {
                return false;
            }
            inside |= STORE.matcher(type).lookingAt();
        }
        return inside;
    }
}
