package io.relaxedpools.internal.kfifo;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionResult;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.kotlinx.lincheck.execution.ResultWithClock;
import org.jetbrains.kotlinx.lincheck.util.ExceptionResult;
import org.jetbrains.kotlinx.lincheck.util.ValueResult;
import org.jetbrains.lincheck.datastructures.verifier.CachedVerifier;

/** Checks linearizability against {@link Model}. Lincheck's own verifier needs a deterministic specification. */
public final class ModelVerifier extends CachedVerifier {
    static final int RING_CELLS = 2;

    private final Model start;

    public ModelVerifier(Class<?> subject) throws ReflectiveOperationException {
        start = Model.empty(
                ((KFifoLincheckTest.Subject) subject.getConstructor().newInstance()).k);
    }

    @Override
    public boolean verifyResultsImpl(ExecutionScenario scenario, ExecutionResult results) {
        return explains(start, new int[scenario.getNThreads()], scenario.getThreads(), results);
    }

    /** Searches for an order of the remaining operations, given how many of each thread's are done. */
    private static boolean explains(Model state, int[] done, List<List<Actor>> threads, ExecutionResult results) {
        boolean finished = true;
        for (int thread = 0; thread < done.length; thread++) {
            if (done[thread] == threads.get(thread).size()) {
                continue;
            }
            finished = false;
            ResultWithClock result =
                    results.getThreadsResultsWithClock().get(thread).get(done[thread]);
            if (result.getResult() instanceof ExceptionResult
                    || IntStream.range(0, done.length)
                            .anyMatch(t -> done[t] < result.getClockOnStart().get(t))) {
                continue;
            }
            Object value = result.getResult() instanceof ValueResult returned ? returned.getValue() : null;
            int[] after = done.clone();
            after[thread]++;
            if (step(state, threads.get(thread).get(done[thread]), value)
                    .anyMatch(next -> explains(next, after, threads, results))) {
                return true;
            }
        }
        return finished;
    }

    private static Stream<Model> step(Model state, Actor actor, Object result) {
        int argument = actor.getArguments().isEmpty()
                ? 0
                : (Integer) actor.getArguments().get(0);
        return switch (actor.getMethod().getName()) {
            case "add" -> Stream.of(state.add(argument));
            case "offerToRing" -> state.offerToRing(argument, RING_CELLS, (Boolean) result);
            case "poll" -> state.poll((Integer) result);
            case "isEmpty" -> state.isEmpty((Boolean) result);
            case "remove" -> state.remove(argument, (Boolean) result);
            case "setK" -> Stream.of(state.setK(argument));
            default -> throw new IllegalArgumentException("no specification for " + actor);
        };
    }
}
