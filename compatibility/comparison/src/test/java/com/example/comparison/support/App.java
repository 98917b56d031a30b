package com.example.comparison.support;

import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.scheduling.annotation.EnableAsync;

/** Starts a Boot application that has {@code @EnableAsync}, {@link Jobs}, a {@link Probe} and what a test adds. */
public final class App {
    private final SpringApplicationBuilder builder =
            new SpringApplicationBuilder(Base.class).registerShutdownHook(false);
    private final Set<Library> libraries = EnumSet.noneOf(Library.class);

    private App() {}

    public static App of(Class<?>... beans) {
        App app = new App();
        app.builder.sources(beans);
        return app;
    }

    public App with(Library... added) {
        libraries.addAll(List.of(added));
        return this;
    }

    public App with(OwnExecutors executors) {
        builder.sources(executors.configurations());
        return executors == OwnExecutors.ONE_AND_FORCE ? properties("spring.task.execution.mode=force") : this;
    }

    public App properties(String... pairs) {
        builder.properties(pairs);
        return this;
    }

    public App virtualThreads() {
        return properties("spring.threads.virtual.enabled=true");
    }

    public App environmentVariables(Map<String, Object> variables) {
        String name = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
        StandardEnvironment environment = new StandardEnvironment();
        environment.getPropertySources().replace(name, new SystemEnvironmentPropertySource(name, variables));
        builder.environment(environment);
        return this;
    }

    public App parent(ConfigurableApplicationContext parent) {
        builder.parent(parent);
        return this;
    }

    public ConfigurableApplicationContext start() {
        String names = libraries.stream().map(Library::name).collect(Collectors.joining(","));
        return builder.web(webType())
                .properties("comparison.libraries=" + names)
                .run();
    }

    private WebApplicationType webType() {
        if (libraries.contains(Library.MVC)) {
            return WebApplicationType.SERVLET;
        }
        return libraries.contains(Library.WEBFLUX) ? WebApplicationType.REACTIVE : WebApplicationType.NONE;
    }

    @Configuration(proxyBeanMethods = false)
    @EnableAutoConfiguration
    @EnableAsync
    @Import({Jobs.class, Probe.class})
    public static class Base {}
}
