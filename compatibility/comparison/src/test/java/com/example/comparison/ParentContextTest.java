package com.example.comparison;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.Http;
import com.example.comparison.support.Library;
import com.example.comparison.support.OwnExecutors;
import com.example.comparison.support.Place;
import java.util.concurrent.Executor;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** Boot's conditions and Spring's search for an executor both look into a parent context. */
class ParentContextTest {
    @Test
    void aChildUsesTheExecutorOfAParentThatIsNoBootApplication() {
        try (var parent = new AnnotationConfigApplicationContext(OwnExecutors.Own.class);
                var child = App.of(Client.class).parent(parent).start()) {
            assertThat(Place.ofAsync(child).thread()).startsWith("own-");
            assertThat(Place.on(child.getBean(Client.class).executor()).thread())
                    .startsWith("own-");
        }
    }

    @Test
    void aChildUsesItsParentsOwnExecutorWhereTheParentWould() {
        try (var parent = App.of().with(OwnExecutors.ONE).start();
                var child = App.of(Client.class, MvcAsyncTest.Threads.class, BackgroundBeanTest.Background.class)
                        .with(Library.MVC)
                        .parent(parent)
                        .start()) {
            assertThat(Place.ofAsync(child).thread()).startsWith("own-");
            assertThat(Place.on(child.getBean(Client.class).executor()).thread())
                    .startsWith("own-");
            assertThat(Http.get(child, "/callable")).startsWith("MvcAsync");
            assertThat(child.getBean(Place.class).thread())
                    .isEqualTo(Thread.currentThread().getName());
        }
    }

    @Test
    void aChildSharesItsParentsDefaultExecutorAndLeavesItRunning() {
        try (var parent = App.of().start()) {
            try (var child = App.of().parent(parent).start()) {
                assertThat(child.getBean("applicationTaskExecutor"))
                        .isSameAs(parent.getBean("applicationTaskExecutor"));
                assertThat(Place.ofAsync(child).thread()).startsWith(DEFAULT_EXECUTOR);
            }
            assertThat(Place.ofAsync(parent).thread()).startsWith(DEFAULT_EXECUTOR);
        }
    }

    @Test
    void theAsyncConfigurerOfAParentsDefaultExecutorAlsoServesAChildWithItsOwn() {
        try (var parent = App.of().start();
                var child = App.of().with(OwnExecutors.ONE).parent(parent).start()) {
            assertThat(Place.ofAsync(child).thread()).startsWith(DEFAULT_EXECUTOR);
            assertThat(Place.on(child.getBean(Executor.class)).thread()).startsWith("own-");
        }
    }

    record Client(Executor executor) {}
}
