package com.example.comparison.aot;

import io.micrometer.core.instrument.MeterRegistry;
import io.relaxedpools.spring.RelaxedTask;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.springframework.boot.ApplicationRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.event.EventListener;
import org.springframework.scheduling.annotation.Async;

/** The part of {@code AotApp} that needs the starter to compile. It prints what its annotations did. */
@Configuration(proxyBeanMethods = false)
@Import({Orders.FrontDesk.class, Orders.Ledger.class})
public class Orders {
    public record Order(String customer, int number) {}

    public interface Desk {
        @Async
        @RelaxedTask(key = "#customer")
        CompletableFuture<String> serve(String customer, Callable<String> work) throws Exception;
    }

    public static class FrontDesk implements Desk {
        @Override
        public CompletableFuture<String> serve(String customer, Callable<String> work) throws Exception {
            return CompletableFuture.completedFuture(work.call());
        }
    }

    @RelaxedTask(timeout = "${ORDER_TIMEOUT}")
    public static class Ledger {
        private static final List<Integer> POSTED = new ArrayList<>();

        @Async
        @EventListener
        @RelaxedTask(key = "#order.customer")
        public void post(Order order) {
            POSTED.add(order.number());
        }

        @Async
        public CompletableFuture<Void> hang() throws InterruptedException {
            new CountDownLatch(1).await();
            return null;
        }
    }

    @Bean
    ApplicationRunner orderReport(ApplicationContext app, Desk desk, Ledger ledger, MeterRegistry meters) {
        return arguments -> {
            CountDownLatch started = new CountDownLatch(1);
            CompletableFuture<String> first = desk.serve("ann", () -> {
                started.countDown();
                new CountDownLatch(1).await();
                return "woke";
            });
            started.await();
            List<Integer> numbers = IntStream.range(0, 1000).boxed().toList();
            numbers.forEach(number -> app.publishEvent(new Order("ann", number)));
            System.out.println("timeout: "
                    + ledger.hang().handle((none, failure) -> failure).get());
            System.out.println("posted while the key is held: " + Ledger.POSTED.size());
            first.cancel(true);
            System.out.println(desk.serve("ann", () -> "in order: " + Ledger.POSTED.equals(numbers))
                    .get());
            System.out.println("posts counted: "
                    + meters.get("relaxed.task.completed")
                            .tag("method", "Ledger.post")
                            .functionCounter()
                            .count());
        };
    }
}
