package io.relaxedpools.bench.load.spring;

import io.relaxedpools.bench.load.harness.Completions;
import java.util.List;
import java.util.function.BiConsumer;
import org.springframework.scheduling.annotation.Async;

/** Ten beans with ten void {@code @Async} methods each. */
final class HundredMethods {
    static final List<BiConsumer<Ten, Completions>> CALLS = List.of(
            Ten::call0,
            Ten::call1,
            Ten::call2,
            Ten::call3,
            Ten::call4,
            Ten::call5,
            Ten::call6,
            Ten::call7,
            Ten::call8,
            Ten::call9);

    private HundredMethods() {}

    static Class<?>[] beans() {
        return Ten.class.getPermittedSubclasses();
    }

    public abstract static sealed class Ten {
        @Async
        public void call0(Completions completions) {
            completions.count();
        }

        @Async
        public void call1(Completions completions) {
            completions.count();
        }

        @Async
        public void call2(Completions completions) {
            completions.count();
        }

        @Async
        public void call3(Completions completions) {
            completions.count();
        }

        @Async
        public void call4(Completions completions) {
            completions.count();
        }

        @Async
        public void call5(Completions completions) {
            completions.count();
        }

        @Async
        public void call6(Completions completions) {
            completions.count();
        }

        @Async
        public void call7(Completions completions) {
            completions.count();
        }

        @Async
        public void call8(Completions completions) {
            completions.count();
        }

        @Async
        public void call9(Completions completions) {
            completions.count();
        }
    }

    public static non-sealed class Bean0 extends Ten {}

    public static non-sealed class Bean1 extends Ten {}

    public static non-sealed class Bean2 extends Ten {}

    public static non-sealed class Bean3 extends Ten {}

    public static non-sealed class Bean4 extends Ten {}

    public static non-sealed class Bean5 extends Ten {}

    public static non-sealed class Bean6 extends Ten {}

    public static non-sealed class Bean7 extends Ten {}

    public static non-sealed class Bean8 extends Ten {}

    public static non-sealed class Bean9 extends Ten {}
}
