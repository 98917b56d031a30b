package io.relaxedpools.executor;

import static io.relaxedpools.Concurrently.start;
import static io.relaxedpools.Concurrently.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Concurrently.Call;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InvokeAnyTest extends ExecutorFixture {
    private static final Callable<String> FAILS = () -> {
        throw new IllegalStateException("planned");
    };
    private static final Callable<String> HANGS = () -> {
        new CountDownLatch(1).await();
        return "never";
    };

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void itAnswersAsTheJdksDoesAndInterruptsTheLosers(boolean jdk) throws Exception {
        ExecutorService executor =
                jdk ? Executors.newFixedThreadPool(3) : build(builder(SALSA).workers(3));
        assertThat(executor.invokeAny(List.of(FAILS, HANGS, () -> "fine"))).isEqualTo("fine");
        assertThat(executor.<String>invokeAny(List.of(() -> null))).isNull();
        assertThatThrownBy(() -> executor.invokeAny(List.of(FAILS, FAILS)))
                .isInstanceOf(ExecutionException.class)
                .hasRootCauseMessage("planned");
        assertThatThrownBy(() -> executor.invokeAny(List.of(FAILS, HANGS), 1, TimeUnit.MILLISECONDS))
                .isInstanceOf(TimeoutException.class);
        assertThatThrownBy(() -> executor.invokeAny(List.<Callable<String>>of()))
                .isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> executor.invokeAny(Arrays.asList(HANGS, null)))
                .isInstanceOf(NullPointerException.class);
        Thread.currentThread().interrupt();
        assertThatThrownBy(() -> executor.invokeAny(List.of(HANGS))).isInstanceOf(InterruptedException.class);
        executor.shutdown();
        until(executor::isTerminated);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void itsCallerReturnsWhenAnInterruptedCloseDropsItsTasks(boolean timed) throws Exception {
        RelaxedExecutor executor = build(builder(SALSA).workers(1));
        occupy(executor, 1);
        List<Callable<String>> tasks = List.of(HANGS, HANGS);
        Call<String> caller =
                start(() -> timed ? executor.invokeAny(tasks, 1, TimeUnit.DAYS) : executor.invokeAny(tasks));
        until(() -> executor.stats().size() == 2);
        Thread.currentThread().interrupt();
        executor.close();
        assertThat(Thread.interrupted()).isTrue();
        assertThatThrownBy(caller::result).hasRootCauseInstanceOf(CancellationException.class);
    }
}
