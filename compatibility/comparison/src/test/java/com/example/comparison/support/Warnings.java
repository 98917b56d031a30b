package com.example.comparison.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.springframework.boot.test.system.CapturedOutput;

/** The starter's warning that work stays on another executor. */
public final class Warnings {
    private Warnings() {}

    public static void assertOwnExecutorIsNamed(CapturedOutput output, String name) {
        assertThat(in(output))
                .hasSize(Mode.warningsOfOwnExecutor())
                .allSatisfy(line -> assertThat(line).contains(name));
    }

    public static void assertNone(CapturedOutput output) {
        assertThat(in(output)).isEmpty();
    }

    private static List<String> in(CapturedOutput output) {
        return output.getAll()
                .lines()
                .filter(line -> line.contains(" WARN ") && line.contains("spring.task.execution.mode=force"))
                .toList();
    }
}
