package io.relaxedpools.manual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.jvm.ExecutorServiceMetrics;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the manual's recipe for Micrometer, beside a {@link ThreadPoolExecutor} that needs none. */
class GaugeRecipeTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    @Test
    void theRecipeGivesTheMetersOfAThreadPoolExecutor(@TempDir Path work) throws Exception {
        MeterRegistry ours = new SimpleMeterRegistry();
        MeterRegistry jdks = new SimpleMeterRegistry();
        ExecutorService jdk = new ThreadPoolExecutor(2, 4, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(1_000));
        List<ExecutorService> executors =
                List.of(runRecipe(work, ours), ExecutorServiceMetrics.monitor(jdks, jdk, "jobs"));
        Semaphore gate = new Semaphore(0);
        try {
            assertThat(ours.getMeters())
                    .extracting(GaugeRecipeTest::describe)
                    .containsExactlyInAnyOrderElementsOf(jdks.getMeters().stream()
                            .map(GaugeRecipeTest::describe)
                            .toList());
            assertThat(readings(ours)).containsEntry("executor.pool.core", 2.0).isEqualTo(readings(jdks));

            for (int i = 0; i < 7; i++) {
                executors.get(0).execute(gate::acquireUninterruptibly);
            }
            // Behind blocked workers, the executor grows to its four.
            awaitReadings(ours, 4, 3, 0);
            gate.release(7);
            awaitReadings(ours, 0, 0, 7);
        } finally {
            gate.release(7);
            executors.forEach(ExecutorService::shutdown);
        }
    }

    private static void awaitReadings(MeterRegistry registry, double active, double queued, double completed) {
        await().atMost(PATIENCE)
                .untilAsserted(() -> assertThat(readings(registry))
                        .containsEntry("executor.active", active)
                        .containsEntry("executor.pool.size", 4.0)
                        .containsEntry("executor.queued", queued)
                        .containsEntry("executor.queue.remaining", 1_000 - queued)
                        .containsEntry("executor.completed", completed));
    }

    private static ExecutorService runRecipe(Path work, MeterRegistry registry) throws Exception {
        String recipe = Snippets.on(Path.of("..", "docs", "plain-java.md")).stream()
                .filter(code -> code.contains("ExecutorServiceMetrics"))
                .findFirst()
                .orElseThrow();
        String source = Snippets.IMPORTS + "public class Recipe { public static Object run(MeterRegistry registry) {"
                + recipe + "return timed; } }";
        Snippets.compile(List.of(Files.writeString(work.resolve("Recipe.java"), source)));
        try (var loader =
                new URLClassLoader(new URL[] {work.toUri().toURL()}, GaugeRecipeTest.class.getClassLoader())) {
            return (ExecutorService) loader.loadClass("Recipe")
                    .getMethod("run", MeterRegistry.class)
                    .invoke(null, registry);
        }
    }

    private static String describe(Meter meter) {
        Meter.Id id = meter.getId();
        return id.getType() + " " + id.getName() + id.getTags() + " in " + id.getBaseUnit();
    }

    private static Map<String, Double> readings(MeterRegistry registry) {
        Map<String, Double> readings = new TreeMap<>();
        registry.forEachMeter(meter -> readings.put(
                meter.getId().getName(), meter.measure().iterator().next().getValue()));
        return readings;
    }
}
