package io.relaxedpools.spring;

import static io.relaxedpools.spring.Apps.APP;
import static io.relaxedpools.spring.Apps.executor;
import static io.relaxedpools.spring.Apps.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.cpu.Affinity;
import io.relaxedpools.executor.Overload;
import io.relaxedpools.executor.RelaxedExecutor;
import io.relaxedpools.spring.internal.settings.InvalidSettingException;
import io.relaxedpools.spring.internal.settings.ShutdownPolicy;
import io.relaxedpools.spring.internal.settings.ThreadKind;
import io.relaxedpools.spring.internal.settings.WorkerSettings;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

class NamedPoolsTest {
    private static final ApplicationContextRunner NAMED = APP.withPropertyValues(
            "relaxed.executors.mail.algorithm=ms-queue",
            "relaxed.executors.mail.workers=2",
            "relaxed.queues.events.capacity=1",
            "relaxed.queues.audit.algorithm=ms-queue");

    @Test
    void aNamedExecutorServesItsAsyncMethodsAndNoOthers() {
        NAMED.run(context -> {
            CompletableFuture<String> thread = new CompletableFuture<>();
            context.getBean(Apps.Jobs.class).mail(() -> thread.complete(Apps.threadName()));
            assertThat(get(thread)).isEqualTo("relaxed-mail-1");
            assertThat(Apps.asyncThread(context)).isEqualTo("relaxed-1");
            RelaxedExecutor mail =
                    context.getBean("mail", RelaxedTaskExecutor.class).getRelaxedExecutor();
            assertThat(mail.spec().algorithm()).isEqualTo(Algorithm.MS_QUEUE);
            assertThat(mail.workers()).isEqualTo(2);
        });
    }

    @Test
    void queuesAndExecutorsAreInjectedByName() {
        NAMED.withBean(ByName.class).run(context -> {
            ByName injected = context.getBean(ByName.class);
            assertThat(injected.events()).isSameAs(context.getBean("events"));
            assertThat(injected.log()).isSameAs(context.getBean("audit"));
            assertThat(injected.mailer()).isSameAs(context.getBean("mail"));
            assertThat(injected.events().offer("first")).isTrue();
            assertThat(injected.events().offer("second")).isFalse();
        });
    }

    @Test
    void injectionByTypeFindsWhatItDidWithoutThem() {
        NAMED.withUserConfiguration(OwnQueue.class).withBean(ByType.class).run(context -> {
            ByType injected = context.getBean(ByType.class);
            assertThat(injected.executor()).isSameAs(executor(context));
            assertThat(injected.queue()).isInstanceOf(LinkedBlockingQueue.class);
            assertThat(injected.anyQueue()).isSameAs(injected.queue());
            assertThat(injected.otherQueue()).isEmpty();
            assertThat(injected.executors()).containsExactly(executor(context));
        });
    }

    @Test
    void bootsExecutorDoesNotBackOffForThem() {
        NAMED.withPropertyValues("relaxed.pool.enabled=false").run(context -> {
            assertThat(Apps.asyncThread(context)).startsWith("task-");
            assertThat(context.getBean("mail")).isInstanceOf(RelaxedTaskExecutor.class);
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"relaxed.queues.mail", "relaxed.executors.applicationTaskExecutor", "relaxed.queues.own"})
    void aNameThatIsTakenStopsStartUp(String key) {
        NAMED.withUserConfiguration(OwnQueue.class)
                .withPropertyValues(key + ".capacity=1")
                .run(context -> assertThat(context)
                        .getFailure()
                        .isInstanceOf(InvalidSettingException.class)
                        .hasMessageContaining(key));
    }

    @Test
    void aCustomizerAdjustsPoolsByName() {
        RelaxedPoolCustomizer customizer = (name, builder) -> switch (name) {
            case "mail" -> builder.maxWorkers(6);
            case "audit" -> builder.capacity(7);
            default -> builder;
        };
        NAMED.withBean(RelaxedPoolCustomizer.class, () -> customizer).run(context -> {
            RelaxedExecutor mail =
                    context.getBean("mail", RelaxedTaskExecutor.class).getRelaxedExecutor();
            assertThat(List.of(mail.workers(), mail.maxWorkers())).containsExactly(2, 6);
            assertThat(((BlockingQueue<?>) context.getBean("audit")).remainingCapacity())
                    .isEqualTo(7);
            assertThat(executor(context).getRelaxedExecutor().maxWorkers()).isGreaterThanOrEqualTo(8);
        });
    }

    @Test
    void theBuilderPassesOnEverySettingAndItsExecutorsCloseWithTheContext() {
        APP.run(context -> {
            RelaxedPoolBuilder builder = context.getBean(RelaxedPoolBuilder.class);
            RelaxedTaskExecutor built = builder.algorithm(Algorithm.MS_QUEUE)
                    .capacity(10)
                    .chunkSize(11)
                    .k(12)
                    .treeHeight(13)
                    .partitions(2)
                    .workers(3)
                    .maxWorkers(4)
                    .keepAlive(Duration.ofSeconds(5))
                    .overload(Overload.BLOCK)
                    .blockTimeout(Duration.ofSeconds(6))
                    .affinity(Affinity.NONE)
                    .threadNamePrefix("built-")
                    .shutdownTimeout(Duration.ofSeconds(70))
                    .stuckAfter(Duration.ofSeconds(80))
                    .buildExecutor("built");
            RelaxedExecutor core = built.getRelaxedExecutor();
            assertThat(core.spec())
                    .isEqualTo(PoolSpec.of(Algorithm.MS_QUEUE)
                            .withCapacity(10)
                            .withChunkSize(11)
                            .withK(12)
                            .withTreeHeight(13)
                            .withPartitions(2));
            assertThat(List.of(core.workers(), core.maxWorkers())).containsExactly(3, 4);
            assertThat(built.managed().settings())
                    .isEqualTo(new WorkerSettings(
                            ThreadKind.PLATFORM,
                            false,
                            Duration.ofSeconds(5),
                            Overload.BLOCK,
                            Duration.ofSeconds(6),
                            Affinity.NONE,
                            "built-",
                            new ShutdownPolicy(Duration.ofSeconds(70), true, Duration.ZERO, true, Duration.ZERO, false),
                            Duration.ofSeconds(80)));
            assertThat(builder.buildQueue("unchanged").remainingCapacity()).isEqualTo(Integer.MAX_VALUE);

            built.stop();
            Future<String> task = built.submit(Apps::threadName);
            context.close();
            assertThat(task).isDone();
            assertThat(task.get()).startsWith("built-");
            assertThat(core.isTerminated()).isTrue();
        });
    }

    @Test
    void theBuilderRefusesNonsense() {
        APP.run(context -> {
            RelaxedPoolBuilder builder = context.getBean(RelaxedPoolBuilder.class);
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> builder.workers(0))
                    .withMessageContaining("1 to 32767");
            assertThatIllegalArgumentException().isThrownBy(() -> builder.k(0)).withMessageContaining("1 to 65536");
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> builder.buildExecutor("applicationTaskExecutor"))
                    .withMessageContaining("already");
        });
    }

    record ByName(
            BlockingQueue<String> events,
            @Qualifier("audit") RelaxedPool<Integer> log,
            @Qualifier("mail") Executor mailer) {}

    record ByType(
            Executor executor,
            List<Executor> executors,
            BlockingQueue<String> queue,
            BlockingQueue<?> anyQueue,
            Optional<BlockingQueue<Long>> otherQueue) {}

    @Configuration(proxyBeanMethods = false)
    static class OwnQueue {
        @Bean
        BlockingQueue<String> own() {
            return new LinkedBlockingQueue<>();
        }
    }
}
