package io.relaxedpools.sample.page;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Algorithm;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** The page shows what a run has measured. */
class LoadRunIT extends InBrowser {
    private static final List<String> CHARTS = List.of("throughput", "workers", "wait", "backlog");

    @Test
    void theSampleLogAndALoadRunShowTheServersFigures() throws Exception {
        find("#use-sample").click();
        awaitText("#requests", "997"::equals);
        assertThat(find("#malformed").getText()).isEqualTo("3");
        assertThat(texts("#paths th")).hasSize(10).startsWith("/").contains("/menu/café");

        startRun("0", "4", "1");
        awaitText("#run-status", text -> text.startsWith("Running salsa"));
        assertThat(Double.parseDouble(find("#progress").getDomProperty("value")))
                .isStrictlyBetween(0.0, 1.0);
        List<String> early = CHARTS.stream().map(InBrowser::picture).toList();
        browser.navigate().refresh();
        awaitText("#run-status", "Finished"::equals);

        assertThat(CHARTS.stream().map(InBrowser::picture)).doesNotContainAnyElementsOf(early);
        JsonNode run = http.get("/run").json();
        assertThat(texts("#results tbody th"))
                .hasSize(2 + Algorithm.values().length)
                .isEqualTo(run.findValuesAsString("executor"));
        assertThat(texts("#results td:nth-child(3)"))
                .isEqualTo(run.findValues("result").stream()
                        .map(result -> String.format(
                                Locale.US, "%,.0f", result.get("tasksPerSecond").asDouble()))
                        .toList());
        assertThat(find("#limit").getText()).isEmpty();
    }

    @Test
    void aRunAgainstAServiceShowsTheWorkers() throws Exception {
        find("option[value=service]").click();
        type("callMillis", "20");
        type("connections", "48");
        startRun("0", "4", "6");
        awaitText("#run-status", text -> text.startsWith("Running salsa (2 of 3)"));
        String early = picture("workers");
        browser.navigate().refresh();
        find("#use-sample").click();
        awaitText("#run-status", "Finished"::equals);

        assertThat(find("[name=connections]").isDisplayed()).isTrue();
        assertThat(find("#limit").getText()).contains("48 connections");
        assertThat(picture("workers")).isNotEqualTo(early);
        assertThat(texts("#results tbody th")).containsExactly("Boot default", "salsa", "salsa, workers: auto");
        assertThat(texts("#results td:nth-child(5)"))
                .isEqualTo(http.get("/run").json().findValuesAsString("medianWorkers"));
        screenshot("live-page.png");
    }

    @Test
    void aFloodDrawsTheWaitsOfUrgentCallsForBootAndForUs() throws Exception {
        find("option[value=flood]").click();
        type("connections", "48");
        startRun("0", "4", "3");
        awaitText("#run-status", text -> text.startsWith("Running salsa, fair"));
        String bootOnly = picture("wait");
        browser.navigate().refresh();
        awaitText("#run-status", "Finished"::equals);

        assertThat(find("[name=kind]").getDomProperty("value")).isEqualTo("flood");
        assertThat(texts(".timed")).isNotEmpty().allMatch(text -> text.contains("urgent"));
        assertThat(picture("wait")).isNotEqualTo(bootOnly);
        assertThat(texts("#results tbody th")).containsExactly("Boot default", "salsa, fair");
        screenshot("live-page-flood.png");
    }
}
