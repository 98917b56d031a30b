package io.relaxedpools.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.relaxedpools.Algorithm;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Dimension;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import tools.jackson.databind.JsonNode;

/** The live page in a headless Chromium that can resolve no host name. Leaves screenshots in target. */
class LivePageIT extends OverHttp {
    private static final List<String> CHARTS = List.of("throughput", "workers", "wait", "backlog");

    private static ChromeDriver browser;

    @BeforeAll
    static void startBrowser() {
        ChromeOptions options = new ChromeOptions()
                .setBinary(onPath("chromium"))
                .addArguments("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync")
                .addArguments("--disable-background-networking", "--disable-component-update")
                .addArguments("--disable-dev-shm-usage", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox"); // Chromium does not start as root otherwise.
        }
        var driver = new ChromeDriverService.Builder().usingDriverExecutable(onPath("chromedriver"));
        browser = new ChromeDriver(driver.build(), options);
        browser.manage().window().setSize(new Dimension(1280, 1800));
    }

    private static File onPath(String tool) {
        return Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                .map(directory -> new File(directory, tool))
                .filter(File::canExecute)
                .findFirst()
                .orElseThrow(() -> new AssertionError(tool + " is not on the PATH"));
    }

    @AfterAll
    static void stopBrowser() {
        if (browser != null) {
            browser.quit();
        }
    }

    @BeforeEach
    void openPage() throws Exception {
        browser.get(http.uri("/").toString());
        awaitText("#log-limits", text -> text.contains("up to 4 MiB"));
        // The form takes its values from the latest run, which another test may have left.
        if (http.get("/run").status() == 200) {
            awaitText("#run-status", text -> !text.equals("Ready"));
        }
        find("option[value=compute]").click();
    }

    @AfterEach
    void nothingButRefusalsReachedTheConsole() throws Exception {
        http.delete("/run");
        assertThat(browser.manage().logs().get("browser").getAll())
                .extracting(LogEntry::getMessage)
                .allMatch(message -> message.matches(".*/(run|logs) .* status of (400|413).*"));
    }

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
        List<String> early = CHARTS.stream().map(LivePageIT::picture).toList();
        browser.navigate().refresh();
        awaitText("#run-status", "Finished"::equals);

        assertThat(CHARTS.stream().map(LivePageIT::picture)).doesNotContainAnyElementsOf(early);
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
    void aRunAgainstAServiceShowsTheWorkersOnAWideAndANarrowScreen() throws Exception {
        find("option[value=service]").click();
        type("connections", "129");
        find("#start").click();
        assertThat(awaitText("#run-error", text -> !text.isEmpty())).contains("connections is 129", "8 to 128");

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

        browser.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", 375, "height", 3000, "deviceScaleFactor", 1, "mobile", false));
        try {
            await().atMost(Http.PATIENCE)
                    .untilAsserted(() -> assertThat(
                                    (Long) browser.executeScript("return document.documentElement.scrollWidth"))
                            .isLessThanOrEqualTo(375));
            screenshot("live-page-narrow.png");
        } finally {
            browser.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
        }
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

    @Test
    void markupInADroppedLogStaysText() {
        String path = "/<b>bold</b>&amp;";
        String broken = "<img src=x onerror=alert(1)>";
        String log = "::1 - - [02/Mar/2026:09:00:00 +0000] \"GET " + path + " HTTP/1.1\" 200 5 \"-\" \"-\"\n" + broken;
        browser.executeScript("""
                const dataTransfer = new DataTransfer();
                dataTransfer.items.add(new File([arguments[0]], '<i>.log'));
                document.getElementById('drop').dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true}));
                """, log);

        awaitText("#requests", "1"::equals);
        assertThat(texts("#paths th")).containsExactly(path);
        assertThat(texts("#examples li")).containsExactly(broken);
        assertThat(find("#log-status").getText()).startsWith("<i>.log");
        assertThat(browser.findElements(By.cssSelector("b, i, img"))).isEmpty();
    }

    @Test
    void aChosenFilePastALimitShowsTheReason(@TempDir Path directory) throws IOException {
        find("#file")
                .sendKeys(Files.writeString(directory.resolve("a.log"), "a".repeat(MAX_SIZE))
                        .toString());
        assertThat(awaitText("#log-error", text -> text.startsWith("a.log"))).contains("Line 1 is longer");

        find("#file")
                .sendKeys(Files.write(directory.resolve("b.log"), new byte[MAX_SIZE + 1])
                        .toString());
        assertThat(awaitText("#log-error", text -> text.startsWith("b.log"))).contains("the limit is 4,194,304");
    }

    @Test
    void aRunPastTheLimitsIsRefusedAndAnotherCanBeCancelled() {
        startRun("0", "65", "1");
        assertThat(awaitText("#run-error", text -> !text.isEmpty())).contains("submitters is 65", "1 to 64");

        startRun("100", "2", "10");
        awaitText("#run-status", text -> text.startsWith("Running"));
        assertThat(find("#start").isEnabled()).isFalse();
        find("#cancel").click();
        awaitText("#run-status", "Cancelled"::equals);
        assertThat(find("#start").isEnabled()).isTrue();
    }

    private static void startRun(String taskMicros, String submitters, String seconds) {
        type("taskMicros", taskMicros);
        type("submitters", submitters);
        type("seconds", seconds);
        find("#start").click();
    }

    private static void type(String name, String value) {
        WebElement input = browser.findElement(By.name(name));
        input.clear();
        input.sendKeys(value);
    }

    private static void screenshot(String name) throws IOException {
        Files.write(Path.of("target", name), find("body").getScreenshotAs(OutputType.BYTES));
    }

    private static String picture(String chart) {
        return (String) browser.executeScript("return arguments[0].toDataURL()", find("#" + chart + " canvas"));
    }

    private static WebElement find(String selector) {
        return browser.findElement(By.cssSelector(selector));
    }

    private static List<String> texts(String selector) {
        return browser.findElements(By.cssSelector(selector)).stream()
                .map(WebElement::getText)
                .toList();
    }

    private static String awaitText(String selector, Predicate<String> condition) {
        return await().atMost(Http.PATIENCE).until(() -> find(selector).getText(), condition);
    }
}
