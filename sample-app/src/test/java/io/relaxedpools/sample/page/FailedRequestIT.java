package io.relaxedpools.sample.page;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whichever request fails, the page tries again and catches up. */
class FailedRequestIT extends InBrowser {

    @Override
    String expectedInConsole() {
        return ".*(status of 502|Failed to load resource|Refused to (apply|execute)|uPlot is not defined).*";
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/run",
                "/logs/limits",
                "/page.js",
                "/log.js",
                "/page.css",
                "/webjars/uplot/dist/uPlot.iife.min.js"
            })
    void atLoad(String path) throws Exception {
        startElsewhere("{\"taskMicros\": 0, \"submitters\": 1, \"seconds\": 3}");
        http.delete("/run");
        faults.lose("GET " + path);
        open();

        awaitText(
                "body", text -> text.contains("Cancelled") && text.contains("4 MiB") && !text.contains("did not load"));
        assertThat(texts(".error")).containsOnly("");
        assertThat(find("#throughput canvas").isDisplayed()).isTrue();
        assertThat(find("#drop").getCssValue("display")).isEqualTo("grid");
        find("#use-sample").click();
        awaitText("#requests", "997"::equals);
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET /access.log", "GET /logs/limits", "POST /logs"})
    void inAnUpload(String request) {
        faults.lose(request);
        find("#use-sample").click();
        awaitText("#requests", "997"::equals);
    }

    @Test
    void inARun() throws Exception {
        faults.loseAnswerTo("POST /run");
        startRun("100", "2", "10");
        awaitText("#run-status", text -> text.startsWith("Running"));
        assertThat(find("#run-error").isDisplayed()).isFalse();

        block(List.of("*/run"));
        try {
            awaitText("#connection", text -> text.contains("Trying again"));
            assertThat(find("#cancel").isEnabled()).isTrue();
            http.delete("/run");
        } finally {
            block(List.of());
        }
        awaitText("#run-status", "Cancelled"::equals);
        assertThat(find("#connection").isDisplayed()).isFalse();
        assertThat(find("#start").isEnabled()).isTrue();
    }

    @Test
    void atStartAndAtCancel() {
        faults.lose("POST /run");
        startRun("100", "2", "10");
        awaitText("#run-error", text -> text.contains("Press Start"));
        find("#start").click();
        awaitText("#run-status", text -> text.startsWith("Running"));

        faults.lose("DELETE /run");
        find("#cancel").click();
        awaitText("#run-status", "Cancelled"::equals);
    }

    @Test
    void aRunThatTheServerNoLongerKnowsIsNotShownAsRunning() {
        startRun("100", "2", "10");
        awaitText("#run-status", text -> text.startsWith("Running"));
        faults.answer("GET /run", 204);

        awaitText("#run-status", "Ready"::equals);
        assertThat(find("#run-note").getText()).contains("restarted");
        assertThat(find("#start").isEnabled()).isTrue();
    }

    private static void block(List<String> urls) {
        browser.executeCdpCommand("Network.enable", Map.of());
        browser.executeCdpCommand("Network.setBlockedURLs", Map.of("urls", urls));
    }
}
