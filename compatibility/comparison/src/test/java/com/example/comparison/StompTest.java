package com.example.comparison;

import static com.example.comparison.support.Mode.DEFAULT_EXECUTOR;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.comparison.support.App;
import com.example.comparison.support.Await;
import com.example.comparison.support.Gate;
import com.example.comparison.support.Http;
import com.example.comparison.support.Jobs;
import com.example.comparison.support.Library;
import com.example.comparison.support.OwnExecutors;
import com.example.comparison.support.Place;
import com.example.comparison.support.Probe;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.context.ApplicationContext;
import org.springframework.messaging.Message;
import org.springframework.messaging.MessageChannel;
import org.springframework.messaging.MessageHandler;
import org.springframework.messaging.converter.StringMessageConverter;
import org.springframework.messaging.simp.annotation.SubscribeMapping;
import org.springframework.messaging.simp.config.ChannelRegistration;
import org.springframework.messaging.simp.config.MessageBrokerRegistry;
import org.springframework.messaging.simp.stomp.StompHeaders;
import org.springframework.messaging.simp.stomp.StompSession;
import org.springframework.messaging.simp.stomp.StompSessionHandlerAdapter;
import org.springframework.messaging.support.ExecutorChannelInterceptor;
import org.springframework.stereotype.Controller;
import org.springframework.web.socket.client.standard.StandardWebSocketClient;
import org.springframework.web.socket.config.annotation.EnableWebSocketMessageBroker;
import org.springframework.web.socket.config.annotation.StompEndpointRegistry;
import org.springframework.web.socket.config.annotation.WebSocketMessageBrokerConfigurer;
import org.springframework.web.socket.messaging.WebSocketStompClient;

/**
 * The broker's channels are executor beans, so Boot's default backs off. Boot gives the channels the application's only
 * {@code AsyncTaskExecutor}, or the one of Boot's name; otherwise they keep their own pools.
 */
class StompTest {
    @ParameterizedTest
    @EnumSource
    void theChannelsRunOnTheSameExecutors(OwnExecutors executors) {
        List<String> threads = switch (executors) {
            case NONE, TWO -> List.of("clientInboundChannel-", "clientOutboundChannel-");
            case ONE, UNDER_BOOTS_NAME -> List.of("own-", "own-");
            case ONE_AND_FORCE -> List.of(DEFAULT_EXECUTOR, DEFAULT_EXECUTOR);
        };
        try (var app = App.of(Broker.class, Echo.class)
                .with(Library.MVC)
                .with(executors)
                .start()) {
            assertThat(echo(app)).startsWith(threads.get(0));
            assertThat(app.getBean(Probe.class).next().thread()).startsWith(threads.get(1));
        }
    }

    @Test
    void aNamedExecutorOfTheStartersGetsNoChannel() {
        try (var app = App.of(Broker.class, Echo.class)
                .with(Library.MVC)
                .properties("relaxed.executors.mail.workers=2")
                .start()) {
            assertThat(echo(app)).startsWith("clientInboundChannel-");
        }
    }

    @Test
    void anEchoArrivesWhileEightAsyncCallsAreHeld() {
        App application =
                App.of(Broker.class, Echo.class).with(Library.MVC).properties("spring.task.execution.pool.core-size=8");
        try (var app = application.start();
                var gate = new Gate()) {
            for (int i = 0; i < 8; i++) {
                app.getBean(Jobs.class).run(gate::enter);
            }
            gate.awaitInside(8);
            assertThat(echo(app)).startsWith("clientInboundChannel-");
        }
    }

    /** Connects, and returns the name of the thread that answered. */
    private static String echo(ApplicationContext app) {
        var client = new WebSocketStompClient(new StandardWebSocketClient());
        client.setMessageConverter(new StringMessageConverter());
        var reply = new CompletableFuture<String>();
        var handler = new StompSessionHandlerAdapter() {
            @Override
            public void handleFrame(StompHeaders headers, Object payload) {
                reply.complete((String) payload);
            }
        };
        StompSession session = Await.result(client.connectAsync("ws://" + Http.address(app) + "/chat", handler));
        try {
            session.subscribe("/app/echo", handler);
            return Await.result(reply);
        } finally {
            session.disconnect();
        }
    }

    @Controller
    static class Echo {
        @SubscribeMapping("/echo")
        String echo() {
            return Place.here().thread();
        }
    }

    @EnableWebSocketMessageBroker
    record Broker(Probe outbound) implements WebSocketMessageBrokerConfigurer {
        @Override
        public void registerStompEndpoints(StompEndpointRegistry registry) {
            registry.addEndpoint("/chat");
        }

        @Override
        public void configureMessageBroker(MessageBrokerRegistry registry) {
            registry.setApplicationDestinationPrefixes("/app").enableSimpleBroker("/topic");
        }

        @Override
        public void configureClientOutboundChannel(ChannelRegistration registration) {
            registration.interceptors(new ExecutorChannelInterceptor() {
                @Override
                public Message<?> beforeHandle(Message<?> message, MessageChannel channel, MessageHandler handler) {
                    outbound.record();
                    return message;
                }
            });
        }
    }
}
