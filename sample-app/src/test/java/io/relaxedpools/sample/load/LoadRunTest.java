package io.relaxedpools.sample.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.relaxedpools.Algorithm;
import io.relaxedpools.sample.Http;
import io.relaxedpools.sample.Http.Answer;
import io.relaxedpools.sample.OverHttp;
import java.lang.Thread.State;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class LoadRunTest extends OverHttp {
    private static final String AUTO = "salsa, workers: auto";

    @AfterEach
    void cancel() throws Exception {
        http.delete("/run");
    }

    @Test
    void bootAndEveryAlgorithmRunAllTheTasksTheyAreGiven() throws Exception {
        assertThat(start("{\"taskMicros\": 20, \"submitters\": 3, \"seconds\": 1}")
                        .status())
                .isEqualTo(202);
        JsonNode run = awaitFinished();

        assertThat(run.get("progress").asDouble()).isEqualTo(1);
        assertThat(run.findValuesAsString("executor"))
                .hasSize(2 + Algorithm.values().length)
                .startsWith("Boot default", "salsa")
                .endsWith(AUTO);
        for (JsonNode turn : run.get("turns")) {
            assertThat(turn.get("samples").size()).isEqualTo(Turn.SAMPLES_PER_SECOND);
            assertThat(turn.at("/result/tasksPerSecond").asDouble()).isPositive();
            assertThat(turn.at("/result/completed").asLong())
                    .isPositive()
                    .isEqualTo(turn.at("/result/submitted").asLong());
        }
    }

    @Test
    void onlyAutoAddsWorkersForTasksThatCallAService() throws Exception {
        Answer started = start("""
                {"taskMicros": 0, "submitters": 2, "seconds": 2, "service": {"callMillis": 5, "connections": 48}}""");
        assertThat(started.json().at("/load/service/connections").asInt()).isEqualTo(48);
        JsonNode run = awaitFinished();

        assertThat(run.findValuesAsString("executor")).containsExactly("Boot default", "salsa", AUTO);
        assertThat(workers(run, 0)).containsOnly(8);
        assertThat(workers(run, 1)).containsOnly(8);
        assertThat(workers(run, 2)).anyMatch(workers -> workers > 8);
        assertThat(run.at("/turns/0/result/medianWorkers").asInt()).isEqualTo(8);
        for (JsonNode result : run.findValues("result")) {
            assertThat(result.get("peakBacklog").asLong()).isPositive();
            assertThat(result.get("completed").asLong())
                    .isEqualTo(result.get("submitted").asLong());
        }
    }

    @Test
    void urgentCallsWaitBehindAFloodOnlyOnBoot() throws Exception {
        start("""
                {"taskMicros": 0, "submitters": 2, "seconds": 2, "flood": true,
                 "service": {"callMillis": 10, "connections": 48}}""");
        JsonNode run = awaitFinished();

        assertThat(run.findValuesAsString("executor")).containsExactly("Boot default", "salsa, fair");
        assertThat(run.at("/turns/1/result/medianWaitMillis").asDouble())
                .isPositive()
                .isLessThan(run.at("/turns/0/result/medianWaitMillis").asDouble() / 4);
    }

    private static List<Integer> workers(JsonNode run, int turn) {
        return run.get("turns").get(turn).findValues("workers").stream()
                .map(JsonNode::asInt)
                .toList();
    }

    @Test
    void callersBeyondTheConnectionsWaitForOne() throws Exception {
        SimulatedService service = new SimulatedService(new Load.Service(600_000, 2));
        List<Thread> callers =
                Stream.generate(() -> new Thread(service::call)).limit(3).toList();
        callers.forEach(Thread::start);
        try {
            await().atMost(Http.PATIENCE)
                    .untilAsserted(() -> assertThat(callers)
                            .extracting(Thread::getState)
                            .containsExactlyInAnyOrder(State.TIMED_WAITING, State.TIMED_WAITING, State.WAITING));
        } finally {
            callers.forEach(Thread::interrupt);
        }
        await().atMost(Http.PATIENCE).until(() -> callers.stream().noneMatch(Thread::isAlive));
    }

    @ParameterizedTest
    @ValueSource(strings = {"null", "{\"callMillis\": 50, \"connections\": 8}"})
    void aSecondRunIsRefusedAndCancellingLeavesNoThread(String service) throws Exception {
        String longest = "{\"taskMicros\": 10000, \"submitters\": 64, \"seconds\": 10, \"service\": " + service + "}";
        Answer first = start(longest);
        assertThat(first.status()).isEqualTo(202);
        Answer second = start(longest);
        assertThat(second.status()).isEqualTo(409);
        assertThat(second.detail()).contains("DELETE /run");
        assertThat(http.get("/run").json().required("id"))
                .isEqualTo(first.json().required("id"));
        await().atMost(Http.PATIENCE).until(LoadRunTest::loadThreadsExist);

        assertThat(http.delete("/run").status()).isEqualTo(204);

        assertThat(http.get("/run").json().get("state").asString()).isEqualTo("CANCELLED");
        await().atMost(Http.PATIENCE).until(() -> !loadThreadsExist());
    }

    @Test
    void aCancelledRunSaysSoWhileItsTasksStillRun() throws Exception {
        Queue<Runnable> held = new ConcurrentLinkedQueue<>();
        Contender.Started holding = new Contender.Started(held::add, held::add, held::size, () -> 1, () -> {});
        Load load = new Load(0, 1, 10, new Load.Service(1, 8), false);
        Run run = new Run(load, List.of(new Contender("holding", () -> holding)));
        run.start();
        await().atMost(Http.PATIENCE).until(() -> held.size() == load.window());
        assertThat(run.view().cancelling()).isFalse();

        FutureTask<Run.View> cancellation = new FutureTask<>(() -> {
            run.cancel();
            return run.view();
        });
        new Thread(cancellation).start();
        await().atMost(Http.PATIENCE).until(() -> run.view().cancelling());
        assertThat(run.view().state()).isEqualTo(Run.State.RUNNING);

        await().atMost(Http.PATIENCE).until(() -> {
            Stream.generate(held::poll).takeWhile(Objects::nonNull).forEach(Runnable::run);
            return cancellation.isDone();
        });
        assertThat(cancellation.get().state()).isEqualTo(Run.State.CANCELLED);
        assertThat(cancellation.get().cancelling()).isFalse();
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
                Runnable::run,
                () -> 0,
                () -> 1,
                () -> {});
        Run run = new Run(new Load(0, 1, 1, null, false), List.of(new Contender("refusing", () -> refusing)));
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
            {"taskMicros": 0.5, "submitters": 1, "seconds": 1}   | taskMicros is 0.5; it must be a whole number
            {"taskMicros": 0, "submitters": 1, "seconds": 1.5}   | seconds is 1.5; it must be a whole number from 1 to 10
            {"taskMicros": 1e30, "submitters": 1, "seconds": 1}  | taskMicros is 1E+30
            {"micros": 0, "submitters": 1, "seconds": 1}         | whole numbers taskMicros, submitters and seconds
            {"taskMicros": 0, "submitters": 1, "seconds": 1, "flood": true} | A flood needs a service
            fast                                                 | JSON object
            """)
    void aLoadPastTheLimitsIsRefused(String load, String reason) throws Exception {
        Answer answer = start(load);
        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.detail()).contains(reason);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"callMillis": 0, "connections": 48}   | service.callMillis is 0; it must be a whole number from 1 to 50
            {"callMillis": 51, "connections": 48}  | service.callMillis is 51
            {"callMillis": 20, "connections": 7}   | service.connections is 7; it must be a whole number from 8 to 128
            {"callMillis": 20, "connections": 129} | service.connections is 129
            {"callMillis": 20}                     | service.connections is missing
            {"callMillis": 1.5, "connections": 48} | service.callMillis is 1.5
            {"millis": 20, "connections": 48}      | whole numbers callMillis and connections
            true                                   | a service: an object
            """)
    void aServicePastTheLimitsIsRefused(String service, String reason) throws Exception {
        Answer answer = start("{\"taskMicros\": 0, \"submitters\": 1, \"seconds\": 1, \"service\": " + service + "}");
        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.detail()).contains(reason);
    }

    private JsonNode awaitFinished() {
        JsonNode run = await().atMost(Http.PATIENCE)
                .until(
                        () -> http.get("/run").json(),
                        view -> !view.get("state").asString().equals("RUNNING"));
        assertThat(run.get("state").asString()).as(run.toString()).isEqualTo("FINISHED");
        return run;
    }

    private Answer start(String load) throws Exception {
        return http.post("/run", "application/json", BodyPublishers.ofString(load));
    }
}
