package io.relaxedpools.sample.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.relaxedpools.Algorithm;
import io.relaxedpools.sample.Http;
import io.relaxedpools.sample.Http.Answer;
import io.relaxedpools.sample.OverHttp;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class LoadRunTest extends OverHttp {

    @AfterEach
    void cancel() throws Exception {
        http.delete("/run");
    }

    @Test
    void bootAndEveryAlgorithmRunAllTheTasksTheyAreGiven() throws Exception {
        assertThat(start("{\"taskMicros\": 20, \"submitters\": 3, \"seconds\": 1}")
                        .status())
                .isEqualTo(202);
        JsonNode run = await().atMost(Http.PATIENCE)
                .until(
                        () -> http.get("/run").json(),
                        view -> !view.get("state").asString().equals("RUNNING"));

        assertThat(run.get("state").asString()).as(run.toString()).isEqualTo("FINISHED");
        assertThat(run.get("progress").asDouble()).isEqualTo(1);
        assertThat(run.findValuesAsString("executor"))
                .hasSize(1 + Algorithm.values().length)
                .startsWith("Boot default", "salsa");
        for (JsonNode turn : run.get("turns")) {
            assertThat(turn.get("samples").size()).isEqualTo(Turn.SAMPLES_PER_SECOND);
            assertThat(turn.at("/result/tasksPerSecond").asDouble()).isPositive();
            assertThat(turn.at("/result/completed").asLong())
                    .isPositive()
                    .isEqualTo(turn.at("/result/submitted").asLong());
        }
    }

    @Test
    void aSecondRunIsRefusedAndCancellingLeavesNoThread() throws Exception {
        String longest = "{\"taskMicros\": 10000, \"submitters\": 64, \"seconds\": 10}";
        assertThat(start(longest).status()).isEqualTo(202);
        assertThat(start(longest).status()).isEqualTo(409);
        await().atMost(Http.PATIENCE).until(LoadRunTest::loadThreadsExist);

        assertThat(http.delete("/run").status()).isEqualTo(204);

        assertThat(http.get("/run").json().get("state").asString()).isEqualTo("CANCELLED");
        await().atMost(Http.PATIENCE).until(() -> !loadThreadsExist());
    }

    private static boolean loadThreadsExist() {
        return Thread.getAllStackTraces().keySet().stream()
                .anyMatch(thread -> thread.getName().matches("load-(worker|submitter).*"));
    }

    @Test
    void anExecutorThatFailsGetsNoResult() {
        Contender.Started refusing = new Contender.Started(
                task -> {
                    throw new RejectedExecutionException("no room");
                },
                () -> 0,
                () -> {});
        Run run = new Run(new Load(0, 1, 1), List.of(new Contender("refusing", () -> refusing)));
        run.start();
        await().atMost(Http.PATIENCE).until(() -> !run.isRunning());

        assertThat(run.view().state()).isEqualTo(Run.State.FAILED);
        assertThat(run.view().error()).contains("no room");
        assertThat(run.view().turns().get(0).result()).isNull();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"taskMicros": -1, "submitters": 1, "seconds": 1}    | taskMicros is -1; it must be a whole number from 0 to 10000
            {"taskMicros": 10001, "submitters": 1, "seconds": 1} | taskMicros is 10001
            {"taskMicros": 0, "submitters": 0, "seconds": 1}     | submitters is 0
            {"taskMicros": 0, "submitters": 65, "seconds": 1}    | submitters is 65; it must be a whole number from 1 to 64
            {"taskMicros": 0, "submitters": 1, "seconds": 0}     | seconds is 0
            {"taskMicros": 0, "submitters": 1, "seconds": 11}    | seconds is 11; it must be a whole number from 1 to 10
            {"taskMicros": 0, "submitters": 1}                   | seconds is missing
            {"taskMicros": 0.5, "submitters": 1, "seconds": 1}   | whole numbers
            {"micros": 0, "submitters": 1, "seconds": 1}         | whole numbers taskMicros, submitters and seconds
            fast                                                 | JSON object
            """)
    void aLoadPastTheLimitsIsRefused(String load, String reason) throws Exception {
        Answer answer = start(load);
        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.detail()).contains(reason);
    }

    private Answer start(String load) throws Exception {
        return http.post("/run", "application/json", BodyPublishers.ofString(load));
    }
}
