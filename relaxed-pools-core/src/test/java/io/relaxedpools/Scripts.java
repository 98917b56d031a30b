package io.relaxedpools;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;

/**
 * Model checks that are written as scripts. A stage has a method {@code play}, which takes a step and throws if a rule
 * breaks. A script names steps, with a bar between those of two threads.
 */
public record Scripts<S extends Enum<S>>(Class<?> stage, Class<S> steps) {

    /** Takes a class with the stage's {@code play}, which throws nothing. */
    public static ModelCheckingOptions options(Class<?> nothingThrows, int interleavings) {
        return new ModelCheckingOptions()
                .sequentialSpecification(nothingThrows)
                .iterations(0)
                .invocationsPerIteration(interleavings)
                .minimizeFailedScenario(false);
    }

    /** Lincheck would explore an assertion library too. */
    public static void require(boolean holds, String rule) {
        if (!holds) {
            throw new IllegalStateException(rule);
        }
    }

    public ExecutionScenario scenario(String before, String threads, String after) {
        List<List<Actor>> parallel =
                Arrays.stream(threads.split("\\|", -1)).map(this::actors).toList();
        return new ExecutionScenario(actors(before), parallel, actors(after), null);
    }

    private List<Actor> actors(String names) {
        try {
            Method play = stage.getMethod("play", steps);
            return Arrays.stream(names.split(" ", -1))
                    .filter(name -> !name.isEmpty())
                    .map(name -> new Actor(play, List.of(Enum.valueOf(steps, name))))
                    .toList();
        } catch (NoSuchMethodException e) {
            throw new LinkageError("no play", e);
        }
    }
}
