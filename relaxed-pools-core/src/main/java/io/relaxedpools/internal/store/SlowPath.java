package io.relaxedpools.internal.store;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Calls a slow path so that the JIT compiles it apart from the fast path that leads to it.
 *
 * <p>Slow paths are full of branches that are taken for the first time only when the load changes, and each such
 * surprise throws away the compiled code around it. Inlined, they take the per-item loop with them, which then runs ten
 * times slower until the compiler gets a CPU: for seconds, on a machine that is saturated. For the same reason
 * a slow path calls its own rare steps through here: several small methods recompile far sooner than one large one.
 */
public final class SlowPath {
    /** Not final, so that the compiler cannot see through it. */
    @SuppressWarnings({"FieldCanBeFinal", "NonFinalStaticField"})
    private static MethodHandle apply = find(Function.class, "apply", Object.class, 1);

    @SuppressWarnings({"FieldCanBeFinal", "NonFinalStaticField"})
    private static MethodHandle accept = find(Consumer.class, "accept", void.class, 1);

    @SuppressWarnings({"FieldCanBeFinal", "NonFinalStaticField"})
    private static MethodHandle applyToTwo = find(BiFunction.class, "apply", Object.class, 2);

    static {
        // A handle generates code for itself on its first call and after 127. That takes memory, so it is done now.
        for (int i = 0; i < 130; i++) {
            run(subject -> {}, "");
            var unused = call(subject -> call((first, second) -> first, subject, subject), "");
        }
    }

    private SlowPath() {}

    /** Returns {@code step.apply(subject)}, and throws what that throws. */
    @SuppressWarnings("unchecked")
    public static <T, R> @Nullable R call(Function<T, @Nullable R> step, T subject) {
        try {
            return (R) (Object) apply.invokeExact(step, (Object) subject);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    /** Returns {@code step.apply(subject, argument)}, and throws what that throws. */
    @SuppressWarnings("unchecked")
    public static <T, U, R> @Nullable R call(BiFunction<T, U, @Nullable R> step, T subject, U argument) {
        try {
            return (R) (Object) applyToTwo.invokeExact(step, (Object) subject, (Object) argument);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    /** Does {@code step.accept(subject)}, and throws what that throws. */
    public static <T> void run(Consumer<T> step, T subject) {
        try {
            accept.invokeExact(step, (Object) subject);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    private static RuntimeException unchecked(Throwable thrown) {
        if (thrown instanceof Error error) {
            throw error;
        }
        return thrown instanceof RuntimeException exception ? exception : new IllegalStateException(thrown);
    }

    private static MethodHandle find(Class<?> type, String name, Class<?> result, int arguments) {
        try {
            return MethodHandles.publicLookup()
                    .findVirtual(
                            type, name, MethodType.genericMethodType(arguments).changeReturnType(result));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("no method " + name + " in " + type, e);
        }
    }
}
