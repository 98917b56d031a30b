package com.example.comparison;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.Await;
import com.example.comparison.support.ContextDecorator;
import com.example.comparison.support.Http;
import com.example.comparison.support.Jobs;
import com.example.comparison.support.Library;
import com.example.comparison.support.OwnExecutors;
import com.example.comparison.support.Place;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** Which user the work of an authenticated request sees, behind Spring Security's filter chain. */
class SecurityTest {
    @ParameterizedTest
    @EnumSource(names = {"NONE", "ONE"})
    void anAsynchronousRequestKeepsItsUserAndAnAsyncMethodHasNone(OwnExecutors executors) {
        boolean own = executors == OwnExecutors.ONE;
        try (var app = App.of(Users.class, Pages.class)
                .with(Library.MVC, Library.SECURITY)
                .with(executors)
                .start()) {
            assertThat(Await.result(Http.send(Http.request(app, "/callable"))).statusCode())
                    .isEqualTo(401);
            for (int i = 0; i < 5; i++) {
                for (String user : List.of("alice", "bob")) {
                    assertThat(get(app, "/callable", user))
                            .startsWith(user + " on " + (own ? "MvcAsync" : DEFAULT_EXECUTOR));
                    assertThat(get(app, "/async", user)).startsWith("no user on " + (own ? "own-" : DEFAULT_EXECUTOR));
                }
            }
        }
    }

    @Test
    void aDecoratorCarriesTheRequestsUserIntoAnAsyncMethod() {
        try (var app = App.of(Users.class, Pages.class, ContextDecorator.class)
                .with(Library.MVC, Library.SECURITY)
                .start()) {
            for (int i = 0; i < 5; i++) {
                for (String user : List.of("alice", "bob")) {
                    assertThat(get(app, "/async", user)).startsWith(user + " on " + DEFAULT_EXECUTOR);
                }
            }
        }
    }

    private static String get(ApplicationContext app, String path, String user) {
        String credentials = Base64.getEncoder().encodeToString((user + ":secret").getBytes(UTF_8));
        return Http.body(Http.send(Http.request(app, path).header("Authorization", "Basic " + credentials)));
    }

    static class Users {
        @Bean
        SecurityFilterChain chain(HttpSecurity http) throws Exception {
            return http.authorizeHttpRequests(requests -> requests.anyRequest().authenticated())
                    .httpBasic(Customizer.withDefaults())
                    .build();
        }

        /** Not Spring's in-memory store, which would rehash the passwords with the slow bcrypt. */
        @Bean
        UserDetailsService userDetails() {
            return name -> User.withUsername(name).password("{noop}secret").build();
        }
    }

    @RestController
    record Pages(Jobs jobs) {
        @GetMapping("/callable")
        Callable<String> callable() {
            return Pages::describe;
        }

        @GetMapping("/async")
        CompletableFuture<String> async() {
            return jobs.call(Pages::describe);
        }

        private static String describe() {
            Place place = Place.here();
            return place.caller().user() + " on " + place.thread();
        }
    }
}
