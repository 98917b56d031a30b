package io.relaxedpools.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.Variant;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.Timeout.ThreadMode;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** The soak's episodes, one fault at a time and all together, on every variant. The rig checks that each task runs once. */
@ParameterizedClass
@MethodSource("io.relaxedpools.Variant#all")
@Timeout(value = 300, threadMode = ThreadMode.SEPARATE_THREAD)
class FaultsTest {
    @Parameter
    Variant variant;

    private Rig rig;

    @BeforeEach
    void setUp() {
        rig = new Rig(variant.spec(), variant.name().hashCode());
    }

    @AfterEach
    void tearDown() throws InterruptedException {
        rig.end();
    }

    @Test
    void noFaultLosesDoublesOrStrandsATask() throws Exception {
        round(Duration.ofMillis(10));
    }

    @Test
    @Tag("thorough")
    void norInManyMoreEpisodes() throws Exception {
        for (int i = 0; i < 20; i++) {
            round(Duration.ofMillis(20));
        }
    }

    private void round(Duration length) throws Exception {
        for (Fault fault : Fault.values()) {
            rig.executorEpisode(List.of(fault), length);
        }
        rig.executorEpisode(List.of(Fault.values()), length.multipliedBy(3));
        rig.queueEpisode(length);
        rig.shutdownEpisode();
        assertThat(rig.tasks()).isPositive();
    }
}
