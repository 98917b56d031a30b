package io.relaxedpools.broker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.relaxedpools.broker.Mailer.Outbox;
import io.relaxedpools.sample.Http;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.apache.activemq.artemis.core.config.impl.ConfigurationImpl;
import org.apache.activemq.artemis.core.server.embedded.EmbeddedActiveMQ;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.scheduling.annotation.EnableAsync;

/** Two application contexts share a queue on an in-VM broker, and the first is stopped in the middle of a message. */
class BeyondOneJvmTest {
    private static final int MESSAGES = 40;
    private static final int PARTS = 25;
    private static final List<String> RECIPIENTS =
            IntStream.range(0, MESSAGES * PARTS).mapToObj(i -> "recipient-" + i).toList();

    private final EmbeddedActiveMQ broker = new EmbeddedActiveMQ();
    private final List<ConfigurableApplicationContext> nodes = new ArrayList<>();
    private final Queue<String> sent = new ConcurrentLinkedQueue<>();
    private final Set<String> threads = ConcurrentHashMap.newKeySet();
    private final Set<String> heldUp = ConcurrentHashMap.newKeySet();
    private final CountDownLatch firstMayGoOn = new CountDownLatch(1);
    private final CountDownLatch secondMayGoOn = new CountDownLatch(1);

    @EnableAsync
    @EnableAutoConfiguration
    @Import({MailingListener.class, Mailer.class})
    static class Node {}

    @BeforeEach
    void startBroker(@TempDir Path directory) throws Exception {
        ConfigurationImpl configuration = new ConfigurationImpl();
        configuration.setBrokerInstance(directory.toFile());
        configuration.setPersistenceEnabled(false).setSecurityEnabled(false).setJMXManagementEnabled(false);
        broker.setConfiguration(configuration.addAcceptorConfiguration("in-vm", "vm://0"))
                .start();
    }

    @AfterEach
    void stopEverything() throws Exception {
        firstMayGoOn.countDown();
        secondMayGoOn.countDown();
        nodes.forEach(ConfigurableApplicationContext::close);
        broker.stop();
    }

    @Test
    void aNodeThatStopsInOrderFinishesItsMessagesAndNothingIsDoneTwice() {
        ConfigurableApplicationContext first = startBothAndSend();
        first.addApplicationListener(event -> {
            if (event instanceof ContextClosedEvent) {
                firstMayGoOn.countDown();
            }
        });

        first.close();
        assertThat(sent).containsAll(heldUp);

        finishOnTheSecondNode();
        assertThat(sent).containsExactlyInAnyOrderElementsOf(RECIPIENTS);
    }

    @Test
    void theMessagesOfANodeThatCannotFinishGoToTheOther() {
        ConfigurableApplicationContext first = startBothAndSend(
                "spring.lifecycle.timeout-per-shutdown-phase=100ms", "relaxed.pool.shutdown-timeout=100ms");

        first.close();
        assertThat(sent).doesNotContainAnyElementsOf(heldUp);

        finishOnTheSecondNode();
        assertThat(Set.copyOf(sent)).isEqualTo(Set.copyOf(RECIPIENTS));
        assertThat(sent)
                .as("the finished parts of those messages are done again")
                .hasSizeGreaterThan(RECIPIENTS.size());
    }

    @Test
    void theDocumentedListenerIsTheTestedOne() throws Exception {
        String page = Files.readString(Path.of("../docs/beyond-one-jvm.md"));
        String snippet = page.substring(page.indexOf("```java\n") + 8).split("```", 2)[0];
        assertThat(snippet).contains("@JmsListener");
        assertThat(Path.of("src/test/java/io/relaxedpools/broker/MailingListener.java"))
                .content()
                .containsIgnoringWhitespaces(snippet);
    }

    /** Returns the first node once both are at work and it has done some, but not all, of a message. */
    private ConfigurableApplicationContext startBothAndSend(String... firstProperties) {
        Outbox holdsUpEachLastPart = recipient -> {
            if (RECIPIENTS.indexOf(recipient) % PARTS == PARTS - 1) {
                heldUp.add(recipient);
                firstMayGoOn.await();
            }
            send(recipient);
        };
        AtomicBoolean secondIsAtWork = new AtomicBoolean();
        Outbox waitsForTheFirstToStop = recipient -> {
            secondIsAtWork.set(true);
            secondMayGoOn.await();
            send(recipient);
        };
        ConfigurableApplicationContext first = startNode(holdsUpEachLastPart, firstProperties);
        JmsTemplate jms = startNode(waitsForTheFirstToStop).getBean(JmsTemplate.class);
        for (int message = 0; message < MESSAGES; message++) {
            jms.convertAndSend(
                    "mailings", String.join("\n", RECIPIENTS.subList(message * PARTS, (message + 1) * PARTS)));
        }
        await().atMost(Http.PATIENCE).until(() -> secondIsAtWork.get() && !heldUp.isEmpty() && !sent.isEmpty());
        return first;
    }

    private ConfigurableApplicationContext startNode(Outbox outbox, String... properties) {
        ConfigurableApplicationContext node = new SpringApplicationBuilder(Node.class)
                .properties("spring.config.name=broker-node")
                .properties(properties)
                .initializers(context -> context.getBeanFactory().registerSingleton("outbox", outbox))
                .run();
        nodes.add(node);
        return node;
    }

    private void send(String recipient) {
        threads.add(Thread.currentThread().getName());
        sent.add(recipient);
    }

    private void finishOnTheSecondNode() {
        var queue = broker.getActiveMQServer().locateQueue("mailings");
        assertThat(queue.getMessagesAcknowledged()).isLessThan(MESSAGES);
        secondMayGoOn.countDown();
        await().atMost(Http.PATIENCE).until(() -> queue.getMessagesAcknowledged() == MESSAGES);
        assertThat(threads).allMatch(name -> name.startsWith("relaxed-"));
    }
}
