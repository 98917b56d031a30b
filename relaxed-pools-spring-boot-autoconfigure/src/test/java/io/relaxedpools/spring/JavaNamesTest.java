package io.relaxedpools.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.springframework.scheduling.annotation.Async;

/** A Java method keeps a name that looks like one that Kotlin has mangled. Kotlin's own are in integration/kotlin. */
class JavaNamesTest {
    public static class Work {
        @Async
        public void send() {}

        @Async
        public CompletableFuture<Void> send$main() throws InterruptedException {
            new CountDownLatch(1).await();
            return new CompletableFuture<>();
        }
    }

    @Test
    void aDollarStaysInTheTagAndInAGroupsList() {
        Apps.metered()
                .withBean(Work.class)
                .withPropertyValues(
                        "relaxed.groups.brief.methods=Work.send$main", "relaxed.groups.brief.run-timeout=50ms")
                .run(context -> {
                    Work work = context.getBean(Work.class);
                    work.send();
                    assertThat(work.send$main())
                            .failsWithin(Apps.PATIENCE)
                            .withThrowableThat()
                            .withMessageContaining("Work.send$main timed out");
                    assertThat(context.getBean(MeterRegistry.class)
                                    .get("relaxed.task.completed")
                                    .meters())
                            .extracting(meter -> meter.getId().getTag("method"))
                            .containsExactlyInAnyOrder("Work.send", "Work.send$main");
                });
    }
}
