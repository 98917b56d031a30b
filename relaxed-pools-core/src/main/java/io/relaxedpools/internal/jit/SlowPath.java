package io.relaxedpools.internal.jit;

import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Calls a slow path so that the JIT compiles it apart from the fast path that leads to it.
 *
 * <p>Slow paths are full of branches that are taken for the first time only when the load changes, and each such
 * surprise throws away the compiled code around it. Inlined, they take the per-item loop with them, which then runs in
 * the interpreter until the compiler gets a CPU: for seconds, on a machine that is saturated. For the same reason a slow
 * path calls its own larger steps through here: each is then compiled once, and none holds up the compiler for long.
 *
 * <p>Lock-free callers never block, so among many busy threads the compilers get little CPU. Three more rules keep the
 * first seconds of a JVM quick:
 *
 * <ul>
 *   <li>A rare case on a fast path shares its branch with a common one, as the JIT leaves out a branch that it has
 *       never seen taken.
 *   <li>SALSA's fast paths use fields, fences and field updaters, and a {@code VarHandle} only where an array needs
 *       one. A handle passes through a dozen methods until it is fully compiled.
 *   <li>Building an executor loads nothing that its settings do not need. Each class or lambda costs about half a
 *       millisecond.
 * </ul>
 */
public final class SlowPath {
    private SlowPath() {}

    /** Loads what a call needs, for a caller whose first one must not run out of memory. */
    public static void load() {
        NotInlined.load();
    }

    /** Returns {@code step.apply(subject)}. */
    public static <T, R> @Nullable R call(Function<T, @Nullable R> step, T subject) {
        return NotInlined.apply(step, subject);
    }

    /** Returns {@code step.apply(subject, argument)}. */
    public static <T, U, R> @Nullable R call(BiFunction<T, U, @Nullable R> step, T subject, U argument) {
        return NotInlined.apply(step, subject, argument);
    }

    /** Does {@code step.accept(subject)}. */
    public static <T> void run(Consumer<T> step, T subject) {
        runIf(1, step, subject);
    }

    /**
     * Does {@code step.accept(subject)} unless {@code condition} is 0. All callers share this one branch, which the JIT
     * therefore has seen go both ways. To gain from that, work the condition out by arithmetic: a boolean is a branch.
     */
    public static <T> void runIf(int condition, Consumer<T> step, T subject) {
        if (condition != 0) {
            enter(step, subject);
        }
    }

    /** The hint is ignored for a direct call from the method being compiled, and {@link #runIf} has to stay small. */
    private static <T> void enter(Consumer<T> step, T subject) {
        NotInlined.accept(step, subject);
    }

    /**
     * Never thrown. HotSpot's optimizing compiler inlines no method of a {@code Throwable} into other code, which is the
     * one hint that needs no JVM flag and costs nothing before that compiler has run. Only speed depends on it.
     */
    @SuppressWarnings("serial")
    private static final class NotInlined extends Throwable {
        static void load() {}

        static <T, R> @Nullable R apply(Function<T, @Nullable R> step, T subject) {
            return step.apply(subject);
        }

        static <T, U, R> @Nullable R apply(BiFunction<T, U, @Nullable R> step, T subject, U argument) {
            return step.apply(subject, argument);
        }

        static <T> void accept(Consumer<T> step, T subject) {
            step.accept(subject);
        }
    }
}
