package io.relaxedpools.sample.page;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;

/** The page shows a log's report, or why there is none. */
class LogUploadIT extends InBrowser {

    @Test
    void markupInADroppedLogStaysText() {
        String path = "/<b>bold</b> &amp;";
        String broken = "<img src=x onerror=alert(1)>";
        drop("<i>.log", logLine(path) + broken);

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
        assertThat(awaitText("#log-error", text -> text.startsWith("a.log")))
                .contains("line 1 is longer")
                .doesNotContain("curl");

        find("#file")
                .sendKeys(Files.write(directory.resolve("b.log"), new byte[MAX_SIZE + 1])
                        .toString());
        assertThat(awaitText("#log-error", text -> text.startsWith("b.log"))).contains("the limit is 4,194,304");
    }

    @Test
    void aFileThatIsNoLogShowsItsCauseAndNoFigures(@TempDir Path directory) throws IOException {
        Path picture = Files.write(directory.resolve("a.png"), find("h1").getScreenshotAs(OutputType.BYTES));
        find("#file").sendKeys(picture.toString());
        awaitText("#log-error", "a.png: The upload is a PNG picture, not an access log."::equals);

        Map.of(
                        "",
                        "The upload is empty.",
                        "{\"status\": 200}",
                        "The upload is JSON, not an access log in the common or combined format.",
                        "Dear Zoë",
                        "No line of the upload is from an access log in the common or combined format.",
                        logLine("/").strip().repeat(2),
                        "The log has lost its line breaks.")
                .forEach((text, cause) -> {
                    drop("a.log", text);
                    awaitText("#log-error", cause::equals);
                    assertThat(find("#report").isDisplayed()).isFalse();
                });
    }
}
