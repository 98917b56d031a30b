package io.relaxedpools.sample.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.relaxedpools.sample.Http;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;

/** A finished run and a report can be read on a screen of any width. */
class LayoutIT extends InBrowser {
    private static final String LONG_PATH = "/start" + "x".repeat(3000) + "/end";

    @AfterEach
    void restoreScreen() {
        browser.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
    }

    @Test
    void nothingIsCutOffAndEveryChartHasTheLegendInView() throws IOException {
        drop("long.log", logLine(LONG_PATH) + logLine("/my file.pdf").repeat(3) + "y".repeat(3000));
        startRun("0", "4", "1");
        awaitText("#run-status", text -> text.startsWith("Running"));
        awaitText("#run-status", "Finished"::equals);
        assertThat(texts(".totals p")).containsExactly("4\nrequests", "1\nline did not parse");
        assertThat(texts("#legend li")).isNotEmpty().isEqualTo(texts("#results tbody th"));

        for (int width : List.of(320, 390, 768, 1100, 1280)) {
            resize(width, 700);
            await().atMost(Http.PATIENCE)
                    .untilAsserted(
                            () -> assertThat(cutOff()).as("at %d px", width).isEmpty());
            assertThat(find("#paths").getSize().getHeight()).isLessThan(200);
            for (WebElement chart : browser.findElements(By.cssSelector(".charts > div"))) {
                assertThat(browser.executeScript("""
                        arguments[0].scrollIntoView({block: 'center'});
                        const {top, bottom} = document.getElementById('legend').getBoundingClientRect();
                        return top > -1 && bottom <= arguments[0].getBoundingClientRect().top + 1;
                        """, chart))
                        .as("the legend at %d px", width)
                        .isEqualTo(true);
            }
            resize(width, find("body").getSize().getHeight());
            screenshot("live-page-" + width + ".png");
        }

        resize(390, 700);
        assertThat(browser.executeScript(
                        "return getComputedStyle(arguments[0], '::before').content", find("#results td:nth-child(6)")))
                .isEqualTo("\"Median wait\"");
        assertThat(find("#paths summary").getText()).startsWith("/start").endsWith("/end");
        find("#paths summary").click();
        assertThat(find("#paths details div").getText()).isEqualTo(LONG_PATH);
    }

    private static void resize(int width, int height) {
        browser.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    /** Returns the markup of what reaches beyond its section, or holds more than it has room for. */
    private static String cutOff() {
        return (String) browser.executeScript("""
                return [...document.querySelectorAll('section :is(th, td, li, input, select, button, canvas)')]
                  .filter(node => node.scrollWidth > node.clientWidth + 1
                    || node.getBoundingClientRect().right > node.closest('section').getBoundingClientRect().right)
                  .concat(document.documentElement.scrollWidth > innerWidth ? [document.body] : [])
                  .map(node => node.outerHTML.slice(0, 80)).join();
                """);
    }
}
