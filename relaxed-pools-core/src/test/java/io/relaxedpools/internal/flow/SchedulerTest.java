package io.relaxedpools.internal.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.relaxedpools.internal.spi.Engine.Rate;
import io.relaxedpools.internal.spi.Engine.Rules;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The choice of the next job, in simulated time. The plain model pours the workers into the groups like a liquid. */
class SchedulerTest {
    private static final long MS = 1_000_000;
    private static final long SECOND = 1_000 * MS;

    private SimulatedExecutor executor = new SimulatedExecutor(8);

    private static Group group(int weight, int concurrency, @Nullable Rate rate) {
        return new Group(
                new Rules("group", weight, concurrency, rate, Rules.UNLIMITED, null, null, null), FixedSize.EIGHT);
    }

    private static Group group(int weight) {
        return group(weight, Rules.UNLIMITED, null);
    }

    /** Keeps so many calls waiting or running. */
    private final class Client {
        final List<Long> starts = new ArrayList<>();
        long busyNanos;
        int running;
        int mostRunning;

        Client(Group group, IntFunction<@Nullable Object> tenants, int calls, LongSupplier nanos) {
            for (int i = 0; i < calls; i++) {
                call(group, tenants, nanos);
            }
        }

        Client(Group group, @Nullable Object tenant, long nanos) {
            this(group, any -> tenant, 100, () -> nanos);
        }

        private int issued;

        private void call(Group group, IntFunction<@Nullable Object> tenants, LongSupplier lengths) {
            long nanos = lengths.getAsLong();
            executor.submit(
                    group,
                    tenants.apply(issued++),
                    nanos,
                    waited -> {
                        starts.add(executor.now());
                        mostRunning = Math.max(mostRunning, ++running);
                    },
                    () -> {
                        running--;
                        busyNanos += nanos;
                        call(group, tenants, lengths);
                    });
        }
    }

    /** Returns how many workers each client uses on average over the next stretch. */
    private double[] workersOf(long nanos, Client... clients) {
        List.of(clients).forEach(client -> client.busyNanos = 0);
        executor.runFor(nanos);
        return List.of(clients).stream()
                .mapToDouble(client -> (double) client.busyNanos / nanos)
                .toArray();
    }

    /** The weighted max-min fair shares. */
    private static double[] pour(int workers, int[] weights, double[] limits) {
        double low = 0;
        double high = workers;
        for (int i = 0; i < 60; i++) {
            double level = (low + high) / 2;
            double used = IntStream.range(0, weights.length)
                    .mapToDouble(g -> Math.min(limits[g], level * weights[g]))
                    .sum();
            low = used <= workers ? level : low;
            high = used <= workers ? high : level;
        }
        double level = low;
        return IntStream.range(0, weights.length)
                .mapToDouble(g -> Math.min(limits[g], level * weights[g]))
                .toArray();
    }

    static IntStream seeds() {
        return IntStream.range(0, 150);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void groupsAndTheirTenantsGetWhatTheModelGives(int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int workers = 1 + random.nextInt(16);
        executor = new SimulatedExecutor(workers);
        int count = 2 + random.nextInt(5);
        int[] weights = new int[count];
        double[] limits = new double[count];
        List<List<Client>> clients = new ArrayList<>();
        for (int g = 0; g < count; g++) {
            weights[g] = random.nextInt(4) == 0 ? 1 + random.nextInt(50) : 1 + random.nextInt(4);
            int concurrency = random.nextInt(3) == 0 ? 1 + random.nextInt(4) : Rules.UNLIMITED;
            limits[g] = concurrency;
            Group group = group(weights[g], concurrency, null);
            clients.add(new ArrayList<>());
            for (int t = random.nextInt(4); t >= 0; t--) {
                long mean = (long) (2 * MS * Math.pow(100, random.nextDouble()));
                LongSupplier nanos =
                        random.nextBoolean() ? () -> mean : () -> 1 + (long) (mean * random.nextExponential());
                Object tenant = t == 0 ? null : t;
                clients.get(g).add(new Client(group, any -> tenant, 2 * workers + random.nextInt(200), nanos));
            }
            // What one has had alone is held neither for it nor against it.
            executor.runFor(random.nextLong(10 * SECOND));
        }
        executor.runFor(5 * SECOND);
        var unused =
                workersOf(60 * SECOND, clients.stream().flatMap(List::stream).toArray(Client[]::new));
        double[] model = pour(workers, weights, limits);
        for (int g = 0; g < count; g++) {
            double used = clients.get(g).stream()
                            .mapToLong(client -> client.busyNanos)
                            .sum()
                    / 60e9;
            // A worker is not taken from a call, so a group that the model keeps near its limit falls short of it.
            double slack = 0.03 * workers + 0.1 * model[g];
            assertThat(used).as("group %d", g).isCloseTo(model[g], within(slack));
            for (Client client : clients.get(g)) {
                assertThat(client.busyNanos / 60e9)
                        .isPositive()
                        .isCloseTo(used / clients.get(g).size(), within(0.03 + 0.05 * used));
                assertThat((double) client.mostRunning).isLessThanOrEqualTo(limits[g]);
            }
        }
    }

    @Test
    void theHeaviestWeightDoesNotStarveTheLightest() {
        Client heavy = new Client(group(1_000), null, 5 * MS);
        Client light = new Client(group(1), null, 5 * MS);
        double[] used = workersOf(100 * SECOND, heavy, light);
        assertThat(used[0] / used[1]).isBetween(900.0, 1_100.0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void quietOnesTakeTheNextFreeWorkersAndHaveBankedNothing(boolean asTenants) {
        Group bulk = group(1);
        Client flood = new Client(bulk, "flood", 50 * MS);
        List<Group> quiet = asTenants ? List.of(bulk, bulk, bulk) : List.of(group(1), group(1), group(1));
        List<Long> waits = new ArrayList<>();
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 300; i++) {
            executor.runFor(random.nextLong(200 * MS, 2 * SECOND));
            for (int q = 0; q < quiet.size(); q++) {
                executor.submit(quiet.get(q), q, 1 + random.nextLong(50 * MS), waits::add, () -> {});
            }
        }
        executor.runFor(SECOND);
        assertThat(waits).hasSize(900).allMatch(wait -> wait <= 50 * MS);
        Client late = new Client(quiet.get(0), "late", 50 * MS);
        assertThat(workersOf(SECOND, flood, late)).containsExactly(new double[] {4, 4}, within(0.5));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void soDoAllTheCallsOfOneThatAsksForLittle(boolean asTenant) {
        Group bulk = group(1);
        Group quiet = asTenant ? bulk : group(1);
        var unused = new Client(bulk, "flood", 50 * MS);
        List<Long> waits = new ArrayList<>();
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 2_000; i++) {
            executor.runFor((long) (50 * MS * random.nextExponential()));
            executor.submit(quiet, "quiet", 2 * MS, waits::add, () -> {});
        }
        executor.runFor(SECOND);
        assertThat(waits).hasSize(2_000).allMatch(wait -> wait <= 55 * MS);
    }

    @Test
    void callsThatHangCountWhileTheyDoAndAreSoonForgivenAfterwards() {
        Client healthy = new Client(group(1), null, 10 * MS);
        long[] nanos = {10 * MS};
        Client partner = new Client(group(1), any -> null, 100, () -> nanos[0]);
        executor.runFor(SECOND);
        nanos[0] = 600 * SECOND;
        executor.runFor(SECOND);
        assertThat(workersOf(598 * SECOND, healthy)[0]).isGreaterThan(2.9);
        nanos[0] = 10 * MS;
        // Those that were submitted during the hang have had their length drawn.
        Client afterwards = new Client(group(1), null, 10 * MS);
        executor.runFor(5 * SECOND);
        double[] used = workersOf(5 * SECOND, healthy, afterwards);
        assertThat(used[0]).isCloseTo(used[1], within(0.1));
        assertThat(partner.mostRunning).isLessThanOrEqualTo(5);
    }

    @Test
    void aGroupWhoseCallsHeldEveryWorkerForAnHourIsBackWithinSeconds() {
        Group partner = group(1);
        executor.submit(partner, null, 10 * MS, any -> {}, () -> {});
        executor.runFor(SECOND);
        for (int i = 0; i < 8; i++) {
            executor.submit(partner, null, 3_600 * SECOND, any -> {}, () -> {});
        }
        executor.runFor(SECOND);
        Client other = new Client(group(1), null, 10 * MS);
        Client recovered = new Client(partner, null, 10 * MS);
        executor.runFor(3_600 * SECOND);
        assertThat(workersOf(SECOND, other, recovered)).containsExactly(new double[] {4, 4}, within(0.3));
    }

    @Test
    void callsThatRunForDaysStillCountAndMakeNoOtherFree() {
        Group listeners = group(1);
        for (int i = 0; i < 3; i++) {
            executor.submit(listeners, null, 1_000_000 * SECOND, any -> {}, () -> {});
        }
        executor.runFor(500_000 * SECOND);
        Client own = new Client(listeners, null, 10 * MS);
        Client other = new Client(group(1), null, 10 * MS);
        executor.runFor(2 * SECOND);
        assertThat(workersOf(10 * SECOND, own, other)).containsExactly(new double[] {1, 4}, within(0.1));
    }

    @Test
    void timeThatNobodyElseWantedIsNoDebt() {
        Group quiet = group(1);
        executor.submit(quiet, null, 5 * SECOND, any -> {}, () -> {});
        executor.runFor(10 * SECOND);
        var unused = new Client(group(1_000), null, 50 * MS);
        executor.runFor(SECOND);
        List<Long> waits = new ArrayList<>();
        executor.submit(quiet, null, MS, waits::add, () -> {});
        executor.runFor(50 * MS);
        assertThat(waits).hasSize(1);
    }

    @Test
    void anAlarmThatRingsJustAfterTheClockWasReadIsNotLost() {
        long[] time = {0};
        Runnable[] afterReading = {() -> {}};
        Scheduler scheduler = new Scheduler(
                () -> {
                    long read = time[0];
                    afterReading[0].run();
                    return read;
                },
                () -> true);
        Group group = group(1, Rules.UNLIMITED, new Rate(1, Duration.ofSeconds(1)));
        SimulatedExecutor.add(scheduler, group, null, () -> {});
        SimulatedExecutor.add(scheduler, group, null, () -> {});
        Charge worker = new Charge();
        assertThat(scheduler.exchange(worker, true)).isNotNull();
        assertThat(scheduler.takeAlarm()).isEqualTo(SECOND);
        afterReading[0] = () -> {
            afterReading[0] = () -> {};
            time[0] = SECOND;
            scheduler.lookAgain();
        };
        assertThat(scheduler.exchange(worker, true)).isNotNull();
    }

    @Test
    void aStreamOfNewTenantsDoesNotStarveAnOldOne() {
        Group group = group(1);
        Client old = new Client(group, "old", 10 * MS);
        Client strangers = new Client(group, number -> number, 31, () -> 10 * MS);
        executor.runFor(SECOND);
        assertThat(workersOf(20 * SECOND, old, strangers)[0]).isBetween(8.0 / 64, 8.0 / 16);
    }

    @Test
    void aRateIsEvenAndAPauseOfItsCallersBuysNoBurst() {
        Group group = group(1, Rules.UNLIMITED, new Rate(100, Duration.ofSeconds(1)));
        List<Long> starts = new ArrayList<>();
        for (int round = 0; round < 2; round++) {
            for (int i = 0; i < 1_000; i++) {
                executor.submit(group, i % 3, MS, any -> starts.add(executor.now()), () -> {});
            }
            executor.runFor(10 * SECOND);
            assertThat(starts).hasSize(1_000 * (round + 1));
            executor.runFor(60 * SECOND);
        }
        assertThat(IntStream.range(1, starts.size()).mapToLong(i -> starts.get(i) - starts.get(i - 1)))
                .allMatch(gap -> gap >= 10 * MS);
    }

    @Test
    void newRulesApplyToABacklog() {
        Group limited = group(1, 1, new Rate(1, Duration.ofHours(1)));
        Client one = new Client(limited, null, 10 * MS);
        Client other = new Client(group(1), null, 10 * MS);
        executor.runFor(SECOND);
        assertThat(one.starts).hasSize(1);
        limited.setRules(group(3).rules());
        executor.lookAgain();
        executor.runFor(SECOND);
        assertThat(workersOf(SECOND, one, other)).containsExactly(new double[] {6, 2}, within(0.2));
    }
}
