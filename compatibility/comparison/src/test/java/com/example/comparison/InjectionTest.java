package com.example.comparison;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.comparison.support.App;
import com.example.comparison.support.OwnExecutors;
import com.example.comparison.support.Place;
import com.example.comparison.support.Tags;
import jakarta.annotation.Resource;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.beans.factory.NoUniqueBeanDefinitionException;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.core.task.TaskExecutor;

/** What an application's own code gets when it asks for executors. */
class InjectionTest {
    @ParameterizedTest
    @EnumSource
    void collectionsHoldTheSameBeans(OwnExecutors executors) {
        List<String> names = switch (executors) {
            case NONE, UNDER_BOOTS_NAME -> List.of("applicationTaskExecutor");
            case ONE -> List.of("ownExecutor");
            case TWO -> List.of("ownExecutor", "otherExecutor");
            case ONE_AND_FORCE -> List.of("ownExecutor", "applicationTaskExecutor");
        };
        try (var app = App.of(All.class).with(executors).start()) {
            All all = app.getBean(All.class);
            List<Executor> beans = names.stream()
                    .map(name -> app.getBean(name, Executor.class))
                    .toList();
            assertThat(all.byName().keySet()).containsExactlyInAnyOrderElementsOf(names);
            assertThat(all.list()).containsExactlyInAnyOrderElementsOf(beans);
            assertThat(all.provider().stream()).containsExactlyInAnyOrderElementsOf(beans);
            assertThat(all.provider().getIfUnique()).isSameAs(beans.size() == 1 ? beans.get(0) : null);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"NONE", "ONE", "UNDER_BOOTS_NAME"})
    void theOnlyExecutorIsFoundByEachOfItsTypes(OwnExecutors executors) {
        String threads = executors == OwnExecutors.NONE ? DEFAULT_EXECUTOR : "own-";
        try (var app = App.of(ByType.class).with(executors).start()) {
            ByType injected = app.getBean(ByType.class);
            assertThat(List.of(
                            injected.first(),
                            injected.second(),
                            injected.third(),
                            app.getBean(Executor.class),
                            app.getBean(TaskExecutor.class)))
                    .allSatisfy(
                            executor -> assertThat(Place.on(executor).thread()).startsWith(threads));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"TWO", "ONE_AND_FORCE"})
    void twoExecutorsAreAmbiguous(OwnExecutors executors) {
        assertThatThrownBy(() -> App.of(ByType.class).with(executors).start().close())
                .hasRootCauseInstanceOf(NoUniqueBeanDefinitionException.class);
    }

    @Test
    void aParameterNamedTaskExecutorGetsTheApplicationsOnlyExecutor() {
        try (var app = App.of(ByParameterName.class).with(OwnExecutors.ONE).start()) {
            ByParameterName injected = app.getBean(ByParameterName.class);
            assertThat(Place.on(injected.taskExecutor()).thread()).startsWith("own-");
            assertThat(Place.on(injected.applicationTaskExecutor()).thread()).startsWith("own-");
        }
    }

    /** {@code @Resource} looks for a bean of the field's name first, and for one of its type if there is none. */
    @Test
    void aResourceFieldNamedTaskExecutorGetsTheApplicationsOnlyExecutor() {
        try (var app = App.of(ByFieldName.class).with(OwnExecutors.ONE).start()) {
            assertThat(Place.on(app.getBean(ByFieldName.class).taskExecutor).thread())
                    .startsWith("own-");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"NONE", "ONE_AND_FORCE"})
    void theDefaultExecutorIsFoundByItsName(OwnExecutors executors) {
        try (var app = App.of(ByQualifier.class).with(executors).start()) {
            assertThat(Place.on(app.getBean(ByQualifier.class).executor).thread())
                    .startsWith(DEFAULT_EXECUTOR);
        }
    }

    @Test
    @Tag(Tags.STARTER_ONLY)
    void besideAnOwnExecutorOursIsStillFoundByItsNameAndItsClass() throws Exception {
        Class<?> ours = Class.forName("io.relaxedpools.spring.RelaxedTaskExecutor");
        try (var app = App.of(ByQualifier.class).with(OwnExecutors.ONE).start()) {
            Executor byName = app.getBean(ByQualifier.class).executor;
            assertThat(Place.on(byName).thread()).startsWith(DEFAULT_EXECUTOR);
            assertThat(app.getBean(ours)).isSameAs(byName);
        }
    }

    record All(Map<String, AsyncTaskExecutor> byName, List<Executor> list, ObjectProvider<Executor> provider) {}

    record ByType(Executor first, TaskExecutor second, AsyncTaskExecutor third) {}

    record ByParameterName(Executor taskExecutor, Executor applicationTaskExecutor) {}

    static class ByFieldName {
        @Resource
        Executor taskExecutor;
    }

    static class ByQualifier {
        final Executor executor;

        ByQualifier(@Qualifier("applicationTaskExecutor") Executor executor) {
            this.executor = executor;
        }
    }
}
