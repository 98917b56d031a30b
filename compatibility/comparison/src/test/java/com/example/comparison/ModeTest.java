package com.example.comparison;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.Mode;
import org.junit.jupiter.api.Test;
import org.springframework.util.ClassUtils;

/** The run is what it claims to be. */
class ModeTest {
    @Test
    void theStartersJarsAreAbsentInPlainModeOnly() {
        assertThat(System.getProperty("java.class.path").contains("relaxed-pools-core"))
                .isEqualTo(Mode.CURRENT != Mode.PLAIN);
        assertThat(ClassUtils.isPresent("io.relaxedpools.spring.RelaxedTaskExecutor", null))
                .isEqualTo(Mode.CURRENT != Mode.PLAIN);
    }

    @Test
    void actuatorIsPresentAndOtherLibrariesAreOffUntilAskedFor() {
        try (var app = App.of().start()) {
            assertThat(app.getBeanDefinitionNames())
                    .contains("healthEndpoint", "prometheusMeterRegistry")
                    .doesNotContain("dataSource", "graphQlSource", "braveTracer");
        }
    }
}
