package io.relaxedpools.executor;

import io.relaxedpools.PoolSpec;
import io.relaxedpools.VirtualThreads;
import java.util.stream.Stream;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs its subclass's tests on platform threads and, where they exist, on virtual ones. */
@ParameterizedClass(name = "virtual: {0}")
@MethodSource("kinds")
public abstract class EachThreadKind extends ExecutorFixture {
    @Parameter
    protected boolean virtual;

    public static Stream<Boolean> kinds() {
        return VirtualThreads.exist() ? Stream.of(false, true) : Stream.of(false);
    }

    @Override
    protected RelaxedExecutorBuilder builder(PoolSpec spec) {
        return virtual ? RelaxedExecutor.builder(spec).virtualThreads() : super.builder(spec);
    }
}
