package com.example.comparison.slices;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.Await;
import com.example.comparison.support.MvcSlice;
import com.example.comparison.support.Place;
import com.example.comparison.support.Tags;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Import;
import org.springframework.scheduling.annotation.Async;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.TestPropertySource;

@MvcSlice
@TestPropertySource(properties = "relaxed.executors.mail.workers=2")
@Import(NamedExecutorSliceTest.Mailer.class)
@DirtiesContext
@Tag(Tags.STARTER_ONLY)
class NamedExecutorSliceTest {
    @Test
    void aNamedExecutorIsInTheSlice(@Autowired Mailer mailer) {
        assertThat(Await.result(mailer.send()).thread()).contains("mail");
    }

    static class Mailer {
        @Async("mail")
        public CompletableFuture<Place> send() {
            return CompletableFuture.completedFuture(Place.here());
        }
    }
}
