package io.relaxedpools.faults;

import io.relaxedpools.Concurrently;
import io.relaxedpools.Variant;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Mixes every {@link Fault} for as long as asked, and fails if a task is lost, doubled or stalled, or the heap grows.
 * It also fails if a key's order or a group's concurrency is broken, a timed task has no outcome or two, or an interrupt reaches another task.
 * Each episode has one kind of {@link Staffing}. Run it with {@code relaxed-pools-core/soak SEED LENGTH [VARIANT...]}.
 *
 * <p>Variants run at the same time, each in its own JVM so that each has a heap to itself. The seed fixes the order of
 * the episodes and their faults; the scheduler decides the rest.
 *
 * <p>Most episodes are slow on purpose. So in a soak to a number of tasks, every fourth is a long stream at full speed.
 */
public final class Soak {
    private static final long HEAP_SLACK = 2 << 20;
    private static final int HEAP_SAMPLES = 10;
    private static final int STREAM_EVERY = 4;
    private static final int STREAM_STRETCH = 10;
    private static final Pattern TASKS = Pattern.compile("passed, (\\d+) tasks");

    private Soak() {}

    public static void main(String[] args) throws Exception {
        long seed;
        String length;
        List<Variant> variants;
        try {
            if (args.length < 2) {
                throw new IllegalArgumentException("a seed and a length are needed");
            }
            seed = Long.parseLong(args[0]);
            length = args[1];
            var unused = SoakLength.parse(length);
            variants = args.length == 2
                    ? Variant.defaults()
                    : Arrays.stream(args).skip(2).map(Soak::variant).toList();
        } catch (IllegalArgumentException e) {
            System.err.println("soak: " + e.getMessage());
            System.err.println("usage: soak SEED LENGTH [VARIANT...], as in: soak 42 10m salsa");
            System.err.println(
                    "variants: " + Variant.all().stream().map(Soak::key).toList());
            System.exit(2);
            return;
        }
        List<ChildJvm> children = new ArrayList<>();
        Runtime.getRuntime()
                .addShutdownHook(new Thread(
                        () -> children.forEach(child -> child.process().destroy())));
        for (Variant variant : variants) {
            children.add(start(List.of(), List.of(), seed, length, variant));
        }
        long tasks = 0;
        int failed = 0;
        for (ChildJvm child : children) {
            ChildJvm.Outcome outcome = await(child, length);
            System.out.print(outcome.output());
            Matcher count = TASKS.matcher(outcome.output());
            if (outcome.status() == 0 && count.find()) {
                tasks += Long.parseLong(count.group(1));
            } else {
                failed++;
            }
        }
        System.out.printf(
                Locale.ROOT,
                "seed %d: %d of %d failed; %,d tasks in the others%n",
                seed,
                failed,
                children.size(),
                tasks);
        System.exit(failed == 0 ? 0 : 1);
    }

    static ChildJvm start(List<String> wrapper, List<String> options, long seed, String length, Variant variant)
            throws Exception {
        // A full collection otherwise leaves up to 5% of the heap dead but in place, and reports it as used.
        List<String> all = new ArrayList<>(List.of("-Xms128m", "-Xmx128m", "-XX:MarkSweepDeadRatio=0", "-ea"));
        all.addAll(options);
        return ChildJvm.start(wrapper, all, One.class, Long.toString(seed), length, key(variant));
    }

    /** A child that hangs outside any of its own checks has stalled too. */
    static ChildJvm.Outcome await(ChildJvm child, String length) throws Exception {
        return child.await(SoakLength.parse(length).limit().plus(Concurrently.PATIENCE.multipliedBy(3)));
    }

    private static String key(Variant variant) {
        return variant.name().toLowerCase(Locale.ROOT).replaceAll("[ _]", "-");
    }

    private static Variant variant(String name) {
        return Variant.all().stream()
                .filter(variant -> key(variant).equalsIgnoreCase(name.replace('_', '-')))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("there is no variant " + name));
    }

    /** The soak of one variant. */
    static final class One {
        private One() {}

        public static void main(String[] args) {
            Rig rig = new Rig(variant(args[2]).spec(), Long.parseLong(args[0]));
            try {
                System.out.println(args[2] + ": " + soak(rig, Long.parseLong(args[0]), SoakLength.parse(args[1])));
            } catch (Exception | Error e) {
                System.out.println(args[2] + ": FAILED after " + rig.tasks() + " tasks, with " + rig);
                e.printStackTrace(System.out);
                Arrays.stream(ManagementFactory.getThreadMXBean().dumpAllThreads(false, false))
                        .forEach(System.out::print);
                System.exit(1);
            }
        }

        private static String soak(Rig rig, long seed, SoakLength length) throws Exception {
            SplittableRandom random = new SplittableRandom(~seed);
            // Loads every class and fills every cache before the heap is first measured.
            for (Staffing staffing : Staffing.available()) {
                List<Fault> faults =
                        Arrays.stream(Fault.values()).filter(staffing::allows).toList();
                rig.executorEpisode(staffing, faults, Duration.ofMillis(100));
            }
            rig.queueEpisode(Duration.ofMillis(10));
            rig.shutdownEpisode();
            long first = liveHeap();
            long peak = first;
            long episodes = 0;
            long start = System.nanoTime();
            long longest = length.longestEpisodeMillis();
            for (int sample = 1; sample <= HEAP_SAMPLES; sample++) {
                double due = (double) sample / HEAP_SAMPLES;
                for (; length.progress(System.nanoTime() - start, rig.tasks()) < due; episodes++) {
                    Duration time = Duration.ofMillis(random.nextLong(longest + 1));
                    if (length.isCount() && episodes % STREAM_EVERY == 0) {
                        rig.streamEpisode(anyFaults(random), time.multipliedBy(STREAM_STRETCH));
                    } else {
                        episode(rig, random, time);
                    }
                }
                peak = Math.max(peak, liveHeap());
                if (peak > first + HEAP_SLACK) {
                    throw new AssertionError("the live heap grew from " + first + " to " + peak + " bytes");
                }
            }
            long last = liveHeap();
            rig.end();
            return String.format(
                    Locale.ROOT,
                    "passed, %d tasks in %d episodes on %d CPUs; %d keyed, %d beside groups, %d timed out; workers %s;"
                            + " live heap %d KiB at first, %d at most, %d at last%s",
                    rig.tasks(),
                    episodes,
                    Runtime.getRuntime().availableProcessors(),
                    rig.keyedTasks(),
                    rig.groupedTasks(),
                    rig.timeouts(),
                    Staffing.available(),
                    first >> 10,
                    peak >> 10,
                    last >> 10,
                    Threads.CAN_FREEZE ? "" : "; this Java cannot freeze threads");
        }

        private static void episode(Rig rig, SplittableRandom random, Duration length) throws Exception {
            switch (random.nextInt(8)) {
                case 0 -> rig.queueEpisode(length);
                case 1, 2 -> rig.shutdownEpisode();
                default -> rig.executorEpisode(anyFaults(random), length);
            }
        }

        private static List<Fault> anyFaults(SplittableRandom random) {
            // One episode in four mixes nearly all of them.
            int count = random.nextInt(4) == 0 ? 2 * Fault.values().length : 1 + random.nextInt(3);
            return random.ints(count, 0, Fault.values().length)
                    .mapToObj(List.of(Fault.values())::get)
                    .toList();
        }

        private static long liveHeap() {
            System.gc();
            return ManagementFactory.getMemoryPoolMXBeans().stream()
                    .filter(pool -> pool.getType() == MemoryType.HEAP)
                    .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                    .sum();
        }
    }
}
