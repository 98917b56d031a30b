package com.example.comparison.slices;

import com.example.comparison.support.Jobs;
import com.example.comparison.support.Place;
import java.util.concurrent.Callable;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Import;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** The application that the tests of this package find by themselves, as an application's tests do. */
@SpringBootConfiguration
@EnableAutoConfiguration
@EnableAsync
@Import({Jobs.class, SlicedApp.Threads.class})
class SlicedApp {
    @RestController
    static class Threads {
        @GetMapping("/callable")
        Callable<String> callable() {
            return () -> Place.here().thread();
        }
    }
}
