package io.relaxedpools.sample.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.relaxedpools.sample.Http;
import io.relaxedpools.sample.OverHttp;
import java.io.File;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.openqa.selenium.By;
import org.openqa.selenium.Dimension;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Import;

/** Tests of the live page, in a headless Chromium that can resolve no host name. Screenshots go to target. */
@Import(Faults.class)
abstract class InBrowser extends OverHttp {
    /** It takes half a minute, and its tasks take seconds to drain. */
    static final String LONG_RUN = """
            {"taskMicros": 0, "submitters": 2, "seconds": 10, "service": {"callMillis": 50, "connections": 8}}""";

    static ChromeDriver browser;

    @Autowired
    Faults faults;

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
        open();
        awaitLoaded();
        find("option[value=compute]").click();
    }

    /** Opens the page in a new history entry, which holds nothing of an earlier one. */
    void open() {
        browser.get("about:blank");
        browser.get(http.uri("/").toString());
    }

    void awaitLoaded() throws Exception {
        awaitText("#log-limits", text -> text.contains("up to 4 MiB"));
        // The form takes its values from the latest run, which another test may have left.
        if (http.get("/run").status() == 200) {
            awaitText("#run-status", text -> !text.equals("Ready"));
        }
    }

    @AfterEach
    void theConsoleHasNothingUnexpected() throws Exception {
        http.delete("/run");
        assertThat(faults.takeUnused()).as("faults that no request met").isEmpty();
        assertThat(browser.manage().logs().get("browser").getAll())
                .extracting(LogEntry::getMessage)
                .allMatch(message -> message.matches(expectedInConsole()));
    }

    String expectedInConsole() {
        return ".*/(run|logs) .* status of (409|413|415).*";
    }

    void startElsewhere(String load) throws Exception {
        assertThat(http.post("/run", "application/json", BodyPublishers.ofString(load))
                        .status())
                .isEqualTo(202);
    }

    static void drop(String name, String text) {
        browser.executeScript("""
                const dataTransfer = new DataTransfer();
                dataTransfer.items.add(new File([arguments[1]], arguments[0]));
                document.getElementById('drop').dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true}));
                """, name, text);
    }

    static String logLine(String path) {
        return "::1 - - [02/Mar/2026:09:00:00 +0000] \"GET " + path + " HTTP/1.1\" 200 5 \"-\" \"-\"\n";
    }

    static String valueOf(String field) {
        return browser.findElement(By.name(field)).getDomProperty("value");
    }

    static void startRun(String taskMicros, String submitters, String seconds) {
        type("taskMicros", taskMicros);
        type("submitters", submitters);
        type("seconds", seconds);
        find("#start").click();
    }

    static void type(String name, String value) {
        WebElement input = browser.findElement(By.name(name));
        input.clear();
        input.sendKeys(value);
    }

    static void screenshot(String name) throws IOException {
        Files.write(Path.of("target", name), find("body").getScreenshotAs(OutputType.BYTES));
    }

    static String picture(String chart) {
        return (String) browser.executeScript("return arguments[0].toDataURL()", find("#" + chart + " canvas"));
    }

    static WebElement find(String selector) {
        return browser.findElement(By.cssSelector(selector));
    }

    static List<String> texts(String selector) {
        return browser.findElements(By.cssSelector(selector)).stream()
                .map(WebElement::getText)
                .toList();
    }

    static String awaitText(String selector, Predicate<String> condition) {
        return await().atMost(Http.PATIENCE)
                .ignoreExceptionsInstanceOf(WebDriverException.class) // The page may be reloading.
                .until(() -> find(selector).getText(), condition);
    }
}
