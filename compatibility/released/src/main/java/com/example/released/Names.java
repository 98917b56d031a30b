package com.example.released;

import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.task.AsyncTaskExecutor;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** The bean names, meters, and endpoint and health fields of a running application. */
final class Names {
    private static final List<String> POOLS = List.of(Application.MAIN, Application.EXECUTOR, Application.QUEUE);

    private Names() {}

    static class OwnExecutor {
        @Bean
        ThreadPoolTaskExecutor ownExecutor() {
            return new ThreadPoolTaskExecutor();
        }
    }

    static List<String> find() throws Exception {
        List<String> found = new ArrayList<>();
        try (Application app = Application.start(List.of("management.endpoint.relaxedpools.access=unrestricted"))) {
            // A worker's fields appear only once it has started.
            for (String executor : List.of(Application.MAIN, Application.EXECUTOR)) {
                app.context()
                        .getBean(executor, AsyncTaskExecutor.class)
                        .submit(() -> {})
                        .get();
            }
            beans(app.context()).forEach(bean -> found.add("bean " + bean));
            meters(app.context()).forEach(meter -> found.add("meter " + meter));
            fields(app).forEach(field -> found.add("field " + field));
        }
        try (Application app = Application.start(List.of(), OwnExecutor.class)) {
            // Here the alias took over work that was meant for the application's executor, which was a fault.
            beans(app.context()).stream()
                    .filter(bean -> !bean.startsWith("taskExecutor"))
                    .forEach(bean -> found.add("bean " + bean + ", beside an executor of the application"));
        }
        return found;
    }

    /** A name may become an alias. Names that are class names belong to internal configuration classes. */
    private static List<String> beans(ApplicationContext context) {
        List<String> found = new ArrayList<>();
        for (String bean : context.getBeanDefinitionNames()) {
            List<String> names = Stream.concat(Stream.of(bean), Arrays.stream(context.getAliases(bean)))
                    .filter(Names::isOurs)
                    .sorted()
                    .toList();
            for (String name : names) {
                found.add(name);
                names.subList(0, names.indexOf(name)).forEach(other -> found.add(name + " is " + other));
            }
        }
        return found;
    }

    private static boolean isOurs(String bean) {
        return bean.startsWith("relaxed") || bean.equals("taskExecutor") || POOLS.contains(bean);
    }

    static Stream<String> meters(ApplicationContext context) {
        return context.getBean(MeterRegistry.class).getMeters().stream()
                .map(Meter::getId)
                .filter(id -> id.getName().startsWith("relaxed.") || POOLS.contains(String.valueOf(id.getTag("name"))))
                .map(id -> id.getName() + " of " + id.getTag("name") + ": " + id.getType() + ", unit "
                        + id.getBaseUnit() + ", tags "
                        + id.getTags().stream().map(Tag::getKey).toList());
    }

    private static Stream<String> fields(Application app) throws IOException, InterruptedException {
        Map<String, Json> answers = new TreeMap<>();
        answers.put("health relaxedPools", app.get("health").at("components", "relaxedPools"));
        answers.put("GET relaxedpools", app.get("relaxedpools"));
        for (String pool : List.of(Application.EXECUTOR, Application.QUEUE, "unknown")) {
            answers.put("GET relaxedpools/" + pool, app.get("relaxedpools/" + pool));
        }
        String route = "relaxedpools/" + Application.EXECUTOR;
        Json changed = Json.parse(app.post(route, "{\"workers\": 2, \"maxWorkers\": 3, \"capacity\": 50, \"k\": 16}")
                .body());
        Expect.equal(
                List.of("2", "3", "50", "16"),
                Stream.of("workers", "maxWorkers", "capacity", "k")
                        .map(name -> changed.at("settings", name).text())
                        .toList());
        answers.put("POST " + route, changed);
        HttpResponse<String> refusal = app.post(route, "{\"workers\": 0}");
        answers.put("POST " + route + " " + refusal.statusCode(), Json.parse(refusal.body()));
        return answers.entrySet().stream().flatMap(answer -> answer.getValue().fields(answer.getKey() + " $"));
    }
}
