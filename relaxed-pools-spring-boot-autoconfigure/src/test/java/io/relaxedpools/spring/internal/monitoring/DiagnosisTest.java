package io.relaxedpools.spring.internal.monitoring;

import static io.relaxedpools.spring.Apps.APP;
import static io.relaxedpools.spring.Apps.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.relaxedpools.spring.Apps;
import io.relaxedpools.spring.RelaxedPoolsAutoConfiguration;
import io.relaxedpools.spring.RelaxedTask;
import java.security.Principal;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.scheduling.annotation.Async;

/** What the endpoint says when work does not move. */
class DiagnosisTest {
    private static final String EXPOSED = "management.endpoints.web.exposure.include=relaxedpools";
    private static final String SHOW = "management.endpoint.relaxedpools.show-values=";
    private static final String POOL = "applicationTaskExecutor";
    private static final ApplicationContextRunner SHOP = APP.withBean(Shop.class)
            .withPropertyValues(EXPOSED, "relaxed.groups.mail.weight=1", "relaxed.pool.shutdown-timeout=0");

    private final CompletableFuture<Void> release = new CompletableFuture<>();

    public static class Shop {
        @Async
        @RelaxedTask(group = "mail", tenant = "#p0", key = "#p1")
        public void confirm(String shop, Object customer, CompletableFuture<Void> release) throws Exception {
            release.get();
        }
    }

    private record User(String role) implements SecurityContext {
        @Override
        public Principal getPrincipal() {
            return () -> "someone";
        }

        @Override
        public boolean isUserInRole(String asked) {
            return asked.equals(role);
        }
    }

    @AfterEach
    void release() {
        release.complete(null);
    }

    /** One call runs, and three wait for its key. */
    private void holdUp(ApplicationContext context, Object customer) throws Exception {
        for (int i = 0; i < 4; i++) {
            context.getBean(Shop.class).confirm("big-shop", customer, release);
        }
        await().until(() -> Apps.managed(context).core().stats().activeWorkers() > 0);
    }

    private static JsonNode read(ApplicationContext context, SecurityContext reader) {
        return new ObjectMapper()
                .valueToTree(context.getBean(RelaxedPoolsEndpoint.class)
                        .pool(reader, POOL)
                        .getBody());
    }

    private static JsonNode readAll(ApplicationContext context, SecurityContext reader) {
        return new ObjectMapper()
                .valueToTree(context.getBean(RelaxedPoolsEndpoint.class).pools(reader));
    }

    @Test
    void itShowsHowLongAWorkerHasBeenInItsMethodAndWhatWaitsBehindIt() {
        SHOP.withPropertyValues(SHOW + "always").run(context -> {
            long since = System.nanoTime();
            holdUp(context, "ann");
            await().until(() -> read(context, SecurityContext.NONE)
                                    .at("/workers/0/runningMillis")
                                    .asLong()
                            > 50
                    && read(context, SecurityContext.NONE)
                                    .at("/counts/oldestWaitMillis")
                                    .asLong()
                            > 50);
            JsonNode pool = read(context, SecurityContext.NONE);
            long millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - since);
            assertThat(pool.at("/workers/0/runningMillis").asLong()).isLessThanOrEqualTo(millis);
            assertThat(pool.at("/counts/oldestWaitMillis").asLong()).isLessThanOrEqualTo(millis);
            assertThat(pool.at("/deepest/groups")).hasToString("[{\"name\":\"mail\",\"waiting\":3}]");
            assertThat(pool.at("/deepest/tenants").toString())
                    .startsWith("[{\"value\":\"big-shop\",\"waiting\":3,\"group\":\"mail\"");
            assertThat(pool.at("/deepest/keys"))
                    .hasToString("[{\"value\":\"ann\",\"waiting\":3,\"group\":\"mail\",\"method\":\"Shop.confirm\"}]");
            assertThat(pool.has("notice")).isFalse();
        });
    }

    @ParameterizedTest
    @CsvSource({
        "'', '', ops, false",
        "never, '', ops, false",
        "ALWAYS, ops, , true",
        "when-authorized, '', , false",
        "when-authorized, '', guest, true",
        "when_authorized, 'ops, admin', guest, false",
        "when-authorized, 'ops, admin', admin, true"
    })
    void valuesFollowActuatorsConvention(String show, String roles, String role, boolean shown) {
        SHOP.withPropertyValues(
                        show.isEmpty() ? EXPOSED : SHOW + show, "management.endpoint.relaxedpools.roles=" + roles)
                .run(context -> {
                    holdUp(context, "ann@example.com");
                    SecurityContext reader = role == null ? SecurityContext.NONE : new User(role);
                    for (JsonNode answer : new JsonNode[] {read(context, reader), readAll(context, reader)}) {
                        assertThat(answer.toString().contains("ann@example.com"))
                                .isEqualTo(shown);
                        assertThat(answer.toString().contains("big-shop")).isEqualTo(shown);
                        assertThat(answer.toString().contains("******")).isEqualTo(!shown);
                    }
                });
    }

    @Test
    void aWrongSettingStopsTheStartAndIsNamed() {
        SHOP.withPropertyValues(SHOW + "yes")
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasStackTraceContaining("management.endpoint.relaxedpools.show-values"));
    }

    @Test
    void aKeyWhoseTextIsHugeOrFailsOrHangsDoesNotSpoilTheAnswer() {
        record Detached(int id) {
            @Override
            public String toString() {
                throw new IllegalStateException("no session");
            }
        }
        record Locked(CompletableFuture<Void> lock) {
            @Override
            public String toString() {
                lock.join();
                return "unlocked";
            }
        }
        SHOP.withPropertyValues(SHOW + "always").run(context -> {
            holdUp(context, List.of("ann", 7));
            holdUp(context, new Locked(release));
            holdUp(context, new Detached(1));
            holdUp(context, "x".repeat(100_000));
            assertThat(read(context, SecurityContext.NONE).at("/deepest/keys").findValuesAsText("value"))
                    .hasSize(4)
                    .contains("[ann, 7]")
                    .anyMatch(text -> text.contains("Locked gave no answer"))
                    .anyMatch(text -> text.contains("Detached failed"))
                    .allMatch(text -> text.length() < 300);
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"own", "taskExecutor", POOL})
    void itSaysThatTheApplicationsOwnExecutorHasTheWork(String name) {
        APP.withPropertyValues(EXPOSED)
                .withBean(name, SimpleAsyncTaskExecutor.class)
                .run(context -> {
                    String notice =
                            read(context, SecurityContext.NONE).path("notice").asText();
                    assertThat(notice)
                            .startsWith(name.equals(POOL) ? "The application defines its own" : "Nothing runs")
                            .contains("'" + name + "'", "spring.task.execution.mode=force");
                    assertThat(readAll(context, SecurityContext.NONE)
                                    .path("notice")
                                    .asText())
                            .isEqualTo(notice);
                });
    }

    @Test
    void itSaysThatEnableAsyncIsMissing() {
        new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(
                        TaskExecutionAutoConfiguration.class, RelaxedPoolsAutoConfiguration.class))
                .withPropertyValues(EXPOSED)
                .run(context -> assertThat(read(context, SecurityContext.NONE)
                                .path("notice")
                                .asText())
                        .contains("Nothing runs", "no @EnableAsync"));
    }
}
