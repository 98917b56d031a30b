package io.relaxedpools.shutdown;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.relaxedpools.Algorithm;
import io.relaxedpools.sample.AppProcess;
import io.relaxedpools.sample.Http;
import io.relaxedpools.sample.Http.Answer;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Sends SIGTERM to the sample app while clients send jobs and thousands of accepted jobs are waiting. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "Windows has no SIGTERM")
class SigtermTest {
    private static final int ENDED_BY_SIGTERM = 128 + 15;
    private static final int JOB_CLIENTS = 4;

    private final AtomicInteger nextJob = new AtomicInteger();
    private final Set<Integer> accepted = ConcurrentHashMap.newKeySet();
    private final Set<Integer> turnedAway = ConcurrentHashMap.newKeySet();
    private volatile int unfinished;
    private volatile boolean signalled;

    @TempDir
    private Path directory;

    @Test
    void everyAcceptedTaskRunsOnce() throws Exception {
        assertRanOnce(jobsThatRan(Algorithm.SALSA, "2m"));
    }

    @Tag("thorough")
    @ParameterizedTest
    @EnumSource(names = "SALSA", mode = EnumSource.Mode.EXCLUDE)
    void everyAcceptedTaskRunsOnceOn(Algorithm algorithm) throws Exception {
        assertRanOnce(jobsThatRan(algorithm, "2m"));
    }

    @Tag("thorough")
    @Test
    void theSameCheckFindsLostTasksIfShutdownGetsNoTime() throws Exception {
        jobsThatRan(Algorithm.SALSA, "1ms").forEach(accepted::remove);
        assertThat(accepted).isNotEmpty();
    }

    private void assertRanOnce(List<Integer> ran) {
        assertThat(ran).doesNotHaveDuplicates();
        assertThat(ran)
                .filteredOn(turnedAway::contains)
                .as("jobs that were turned away, and ran")
                .isEmpty();
        ran.forEach(accepted::remove);
        assertThat(accepted).as("accepted jobs that never ran").isEmpty();
    }

    private List<Integer> jobsThatRan(Algorithm algorithm, String shutdownTimeout) throws Exception {
        Path journal = directory.resolve("journal.txt");
        ExecutorService threads = Executors.newCachedThreadPool();
        try (AppProcess app = new AppProcess(
                directory,
                "--relaxed.pool.algorithm=" + algorithm,
                "--spring.main.sources=" + Jobs.class.getName(),
                "--journal=" + journal,
                "--relaxed.pool.shutdown-timeout=" + shutdownTimeout)) {
            Http http = app.connect();
            List<Future<?>> clients = new ArrayList<>();
            for (int i = 0; i < JOB_CLIENTS; i++) {
                clients.add(threads.submit(() -> {
                    sendJobsUntilShutdown(http);
                    return null;
                }));
            }
            await().atMost(Http.PATIENCE)
                    .until(() -> unfinished > Jobs.MAX_UNFINISHED * 3 / 4
                            || clients.stream().anyMatch(Future::isDone));

            signalled = true;
            assertThat(app.terminate()).as(app.output()).isEqualTo(ENDED_BY_SIGTERM);
            assertThat(app.output()).containsPattern("Unfinished without a web server: [1-9]");

            for (Future<?> client : clients) {
                client.get();
            }
        } finally {
            threads.shutdownNow();
        }
        return Files.readAllLines(journal).stream().map(Integer::valueOf).toList();
    }

    private void sendJobsUntilShutdown(Http http) throws InterruptedException {
        while (true) {
            int first = nextJob.getAndAdd(Jobs.PER_REQUEST);
            IntStream jobs = IntStream.range(first, first + Jobs.PER_REQUEST);
            Answer answer;
            try {
                answer = http.post("/jobs?first=" + first, Http.FORM, BodyPublishers.noBody());
            } catch (IOException e) {
                assertThat(signalled).as("%s before the signal", e).isTrue();
                return;
            }
            if (signalled && isFromPausedTomcat(answer)) {
                jobs.forEach(turnedAway::add);
                return;
            }
            assertThat(answer.status())
                    .as("%s the signal: %s", signalled ? "after" : "before", answer.body())
                    .isEqualTo(200);
            jobs.forEach(accepted::add);
            unfinished = answer.json().asInt();
        }
    }

    /**
     * Tomcat itself answers a request whose first line it is reading when it is paused. It sets 503 and skips the
     * headers, and Tomcat 11 then replaces that with 400, for want of a Host header. The application's errors are JSON.
     */
    private static boolean isFromPausedTomcat(Answer answer) {
        return (answer.status() == 400 || answer.status() == 503)
                && answer.body().contains("<h1>HTTP Status " + answer.status());
    }
}
