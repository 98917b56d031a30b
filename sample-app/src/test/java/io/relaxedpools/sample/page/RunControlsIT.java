package io.relaxedpools.sample.page;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The form and its buttons show the true state, whatever happened in this tab or in another. */
class RunControlsIT extends InBrowser {

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            seconds     | 1.5   | Duration must be a whole number from 1 to 10.
            taskMicros  | 20000 | Task cost must be a whole number from 0 to 10,000.
            submitters  | ''    | Submitters must be a whole number from 1 to 64.
            callMillis  | 1e    | Call time must be a whole number from 1 to 50.
            connections | 7     | Connections must be a whole number from 8 to 128.
            """)
    void aMistakeIsNamedByItsLabel(String field, String value, String message) {
        find("option[value=service]").click();
        type(field, value);
        find("#start").click();

        awaitText("#run-error", message::equals);
        assertThat(find("[aria-invalid=true]:focus").getDomAttribute("name")).isEqualTo(field);
    }

    @Test
    void aMistakeInAHiddenFieldStopsNothingAndCancelShowsAtOnce() {
        find("option[value=service]").click();
        type("connections", "7");
        find("option[value=compute]").click();
        startRun("100", "2", "10");
        awaitText("#run-status", text -> text.startsWith("Running"));
        assertThat(find("#start").isEnabled()).isFalse();

        Object afterClick = browser.executeScript("""
                const [cancel, status] = arguments;
                cancel.click();
                return `${cancel.disabled} ${status.textContent}`;
                """, find("#cancel"), find("#run-status"));
        assertThat(afterClick).asString().startsWith("true Cancelling");
        awaitText("#run-status", "Cancelled"::equals);
        assertThat(find("#start").isEnabled()).isTrue();
    }

    @Test
    void startFollowsARunFromElsewhereAndShowsItsCancellation() throws Exception {
        startElsewhere(LONG_RUN);
        find("#start").click();
        awaitText("#run-status", text -> text.startsWith("Running"));

        assertThat(find("#run-note").getText()).contains("Another run");
        assertThat(find("#run-error").isDisplayed()).isFalse();
        assertThat(find("#cancel").isEnabled()).isTrue();
        assertThat(List.of(valueOf("kind"), valueOf("connections"))).containsExactly("service", "8");

        browser.executeScript("""
                window.statuses = '';
                new MutationObserver(() => statuses += arguments[0].textContent).observe(arguments[0], {childList: true});
                """, find("#run-status"));
        http.delete("/run");
        awaitText("#run-status", "Cancelled"::equals);
        assertThat(browser.executeScript("return statuses")).asString().contains("Cancelling");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theFormComesBackAsItWasLeft(boolean byReload) throws Exception {
        startElsewhere("{\"taskMicros\": 0, \"submitters\": 1, \"seconds\": 3}");
        http.delete("/run");
        open();
        awaitLoaded();
        find("option[value=service]").click();
        type("connections", "77");

        leaveAndReturn(byReload);
        assertThat(find("[name=connections]").isDisplayed()).isTrue();
        assertThat(List.of(valueOf("kind"), valueOf("connections"), valueOf("seconds")))
                .containsExactly("service", "77", "6");
        find("option[value=compute]").click();
        assertThat(valueOf("seconds")).isEqualTo("3");

        type("seconds", "9");
        leaveAndReturn(byReload);
        find("option[value=flood]").click();
        assertThat(List.of(valueOf("connections"), valueOf("seconds"))).containsExactly("77", "9");
    }

    private void leaveAndReturn(boolean byReload) throws Exception {
        if (byReload) {
            browser.navigate().refresh();
        } else {
            browser.get(http.uri("/actuator/health").toString());
            browser.navigate().back();
        }
        awaitLoaded();
    }

    @Test
    void backShowsARunThatBeganMeanwhile() throws Exception {
        browser.get("about:blank");
        startElsewhere(LONG_RUN);
        browser.navigate().back();

        awaitText("#run-status", text -> text.startsWith("Running"));
        assertThat(find("#cancel").isEnabled()).isTrue();
    }

    @Override
    String expectedInConsole() {
        return super.expectedInConsole() + "|.*/favicon.ico .*";
    }
}
