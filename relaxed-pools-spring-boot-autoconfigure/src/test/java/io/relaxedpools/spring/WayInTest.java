package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.APP;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.spring.Apps.Gate;
import io.relaxedpools.spring.Apps.Jobs;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.task.SimpleAsyncTaskExecutor;
import org.springframework.core.task.TaskExecutor;
import org.springframework.scheduling.annotation.AsyncConfigurer;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** The YAML that the warning prints does what the application's own pool did. */
@ExtendWith(OutputCaptureExtension.class)
class WayInTest {
    private static final String[] JHIPSTERS_KEYS = {
        "spring.task.execution.pool.core-size=2",
        "spring.task.execution.pool.max-size=50",
        "spring.task.execution.pool.queue-capacity=10000"
    };

    /** What 30 calls that do not end have led to, after each ten of them. */
    private record Load(int threads, int waiting, int rejected, int onCaller, Set<String> prefixes) {}

    @ParameterizedTest
    @CsvSource({
        "taskExecutor, 2, 2, 20, false",
        "taskExecutor, 2, 5, 10, false",
        "taskExecutor, 2, 50, 10000, false",
        "taskExecutor, 3, 2147483647, 2147483647, false",
        "applicationTaskExecutor, 1, 1, 4, true",
        "pool, 2, 7, 0, false"
    })
    void thePastedYamlGivesTheSameThreadsBacklogAndRejections(
            String bean, int core, int max, int queue, boolean callerRuns, CapturedOutput output) throws IOException {
        ApplicationContextRunner app = APP.withPropertyValues(JHIPSTERS_KEYS);
        List<Load> before = load(
                app.withBean(bean, ThreadPoolTaskExecutor.class, () -> {
                    ThreadPoolTaskExecutor pool = pool("own: \"1\" #", core, max, queue);
                    if (callerRuns) {
                        pool.setRejectedExecutionHandler(new ThreadPoolExecutor.CallerRunsPolicy());
                    }
                    return pool;
                }),
                false);
        assertThat(output).contains("delete the bean '" + bean + "'");
        assertThat(load(pasted(app, output), false)).isEqualTo(before);
    }

    @Test
    void aSecondPoolBecomesANamedExecutorAndOtherExecutorsMayStay(CapturedOutput output) throws IOException {
        ApplicationContextRunner app = APP.withBean("other", SimpleAsyncTaskExecutor.class);
        ApplicationContextRunner own = app.withBean(
                        "taskExecutor", ThreadPoolTaskExecutor.class, () -> pool("main-", 3, 3, 9))
                .withBean("mail", ThreadPoolTaskExecutor.class, () -> pool("smtp-", 2, 4, 6));
        List<List<Load>> before = List.of(load(own, false), load(own, true));
        ApplicationContextRunner pasted = pasted(app, output);
        assertThat(List.of(load(pasted, false), load(pasted, true))).isEqualTo(before);
    }

    record Wrapper(Executor delegate) implements TaskExecutor {
        @Override
        public void execute(Runnable task) {
            delegate.execute(task);
        }
    }

    @Test
    void aConfigurersWrappedPoolIsFoundAndWhatIsLostIsNamed(CapturedOutput output) throws IOException {
        ThreadPoolTaskExecutor pool = pool("smtp-", 2, 50, 10_000);
        pool.setTaskDecorator(task -> task);
        pool.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
        pool.setWaitForTasksToCompleteOnShutdown(true);
        pool.setAwaitTerminationSeconds(7);
        pool.initialize();
        AsyncConfigurer configurer = new AsyncConfigurer() {
            @Override
            public Executor getAsyncExecutor() {
                return new Wrapper(pool);
            }
        };
        List<Load> before = load(APP.withBean(AsyncConfigurer.class, () -> configurer), false);
        pool.shutdown();
        assertThat(output)
                .contains("delete the configurer's getAsyncExecutor()")
                .contains(Wrapper.class.getName(), "its TaskDecorator", "DiscardPolicy");
        ApplicationContextRunner pasted = pasted(APP, output);
        assertThat(load(pasted, false)).isEqualTo(before);
        pasted.run(context -> {
            assertThat(Apps.managed(context).settings().shutdown().interrupts()).isFalse();
            assertThat(Apps.managed(context).settings().shutdown().timeout()).hasSeconds(7);
        });
    }

    @Test
    void anExecutorNamedTaskExecutorTakesAsync(CapturedOutput output) {
        ApplicationContextRunner app = APP.withPropertyValues("relaxed.executors.taskExecutor.workers=2");
        app.run(context -> assertThat(Apps.asyncThread(context)).startsWith("relaxed-taskExecutor-"));
        app.withBean(SimpleAsyncTaskExecutor.class)
                .run(context -> assertThat(Apps.asyncThread(context)).startsWith("relaxed-taskExecutor-"));
        assertThat(output).doesNotContain("@Async methods stay");
        app.withPropertyValues("spring.task.execution.mode=force")
                .run(context -> assertThat(Apps.asyncThread(context)).matches("relaxed-\\d+"));
    }

    @ParameterizedTest
    @CsvSource({
        "unrelated=1, true",
        "relaxed.pool.grow-when=waiting, false",
        "relaxed.pool.max-workers=50, false",
        "spring.task.execution.pool.max-size=2, false",
        "spring.task.execution.pool.queue-capacity=0, false"
    })
    void oneLineSaysWhenBootsKeysGiveMoreThreadsHere(String setting, boolean says, CapturedOutput output) {
        APP.withPropertyValues(JHIPSTERS_KEYS)
                .withPropertyValues(setting)
                .run(context -> assertThat(output.getAll().lines())
                        .filteredOn(line -> line.contains("max-size gives up to 50 threads")
                                && line.contains("stays at 2 until 10000 wait"))
                        .hasSize(says ? 1 : 0));
    }

    private static ThreadPoolTaskExecutor pool(String prefix, int core, int max, int queue) {
        ThreadPoolTaskExecutor pool = new ThreadPoolTaskExecutor();
        pool.setThreadNamePrefix(prefix);
        pool.setCorePoolSize(core);
        pool.setMaxPoolSize(max);
        pool.setQueueCapacity(queue);
        return pool;
    }

    private static ApplicationContextRunner pasted(ApplicationContextRunner app, CapturedOutput output)
            throws IOException {
        String yaml = output.getAll().split("and add:\n\n", -1)[1].split("\n\n", -1)[0];
        PropertySource<?> source = new YamlPropertySourceLoader()
                .load("pasted", new ByteArrayResource(yaml.getBytes(StandardCharsets.UTF_8)))
                .get(0);
        return app.withInitializer(
                context -> context.getEnvironment().getPropertySources().addFirst(source));
    }

    private static List<Load> load(ApplicationContextRunner app, boolean mail) {
        List<Load> loads = new ArrayList<>();
        app.run(context -> loads.addAll(load(context, mail)));
        return loads;
    }

    private static List<Load> load(ApplicationContext context, boolean mail) {
        Jobs jobs = context.getBean(Jobs.class);
        Consumer<Runnable> call = mail ? jobs::mail : jobs::run;
        Thread caller = Thread.currentThread();
        Set<String> prefixes = ConcurrentHashMap.newKeySet();
        AtomicInteger threads = new AtomicInteger();
        AtomicInteger onCaller = new AtomicInteger();
        List<Load> loads = new ArrayList<>();
        int rejected = 0;
        try (Gate gate = new Gate()) {
            for (int calls = 1; calls <= 30; calls++) {
                try {
                    call.accept(() -> {
                        if (caller.equals(Thread.currentThread())) {
                            onCaller.incrementAndGet();
                        } else {
                            prefixes.add(Apps.threadName().replaceAll("\\d+$", ""));
                            threads.incrementAndGet();
                            gate.run();
                        }
                    });
                } catch (RejectedExecutionException e) {
                    rejected++;
                }
                if (calls % 10 == 0) {
                    awaitRest(threads);
                    int waiting = calls - threads.get() - rejected - onCaller.get();
                    loads.add(new Load(threads.get(), waiting, rejected, onCaller.get(), Set.copyOf(prefixes)));
                }
            }
        }
        return loads;
    }

    /** Until no further thread has come for a while, and none that has been started has yet to reach the gate. */
    private static void awaitRest(AtomicInteger threads) {
        AtomicInteger seen = new AtomicInteger(-1);
        Apps.await()
                .during(Duration.ofMillis(40))
                .until(() -> seen.getAndSet(threads.get()) == threads.get()
                        && Thread.getAllStackTraces().keySet().stream()
                                .filter(thread -> thread.getName().matches("(own: .*|main-|smtp-)\\d+"))
                                .noneMatch(thread -> thread.getState() == Thread.State.RUNNABLE));
    }
}
