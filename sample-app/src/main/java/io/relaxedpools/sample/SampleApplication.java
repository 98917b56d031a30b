package io.relaxedpools.sample;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.context.properties.ConfigurationPropertiesScan;
import org.springframework.scheduling.annotation.EnableAsync;

/** The sample application. With the starter on the class path, {@code @EnableAsync} is all the set-up it needs. */
@SpringBootApplication
@ConfigurationPropertiesScan
@EnableAsync
public class SampleApplication {

    /** Starts the application on the loopback interface. */
    public static void main(String[] args) {
        SpringApplication.run(SampleApplication.class, args);
    }
}
