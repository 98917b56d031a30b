package io.relaxedpools.durable.broker;

import static io.relaxedpools.durable.Patience.await;
import static io.relaxedpools.durable.broker.Broker.MESSAGES;
import static io.relaxedpools.durable.broker.Broker.PARTS;
import static io.relaxedpools.durable.broker.Broker.RECIPIENTS;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.durable.broker.Mailer.Outbox;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ContextClosedEvent;

/** Application contexts share a queue, and one stops or fails in the middle of a message. */
class BrokerTest {
    private final List<ConfigurableApplicationContext> nodes = new ArrayList<>();
    private final Queue<String> sent = new ConcurrentLinkedQueue<>();
    private final Set<String> threads = ConcurrentHashMap.newKeySet();
    private final Set<String> heldUp = ConcurrentHashMap.newKeySet();
    private final CountDownLatch firstMayGoOn = new CountDownLatch(1);
    private final CountDownLatch secondMayGoOn = new CountDownLatch(1);

    private Broker broker;

    @BeforeEach
    void startBroker(@TempDir Path directory) throws Exception {
        broker = new Broker(directory);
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
    void aMessageWhosePartThrowsComesAgainAsAWhole() {
        AtomicBoolean thrown = new AtomicBoolean();
        startNode(recipient -> {
            if (Broker.isLastOfItsMessage(recipient) && !thrown.getAndSet(true)) {
                throw new IllegalStateException("The mail server is away");
            }
            send(recipient);
        });

        broker.send(1);

        await().until(() -> broker.mailings().getMessagesAcknowledged() == 1);
        assertThat(sent).hasSameElementsAs(RECIPIENTS.subList(0, PARTS)).hasSize(2 * PARTS - 1);
    }

    @Test
    void aMessageThatAlwaysFailsGoesToTheDeadLetterAddressAfterTenDeliveries() {
        startNode(recipient -> {
            if (Broker.isLastOfItsMessage(recipient)) {
                throw new IllegalArgumentException("No such address");
            }
            send(recipient);
        });

        broker.send(1);

        await().until(() -> broker.deadLetters().getMessageCount() == 1);
        assertThat(sent).hasSize(10 * (PARTS - 1));
    }

    /** Returns the first node once both are at work and it has done some, but not all, of a message. */
    private ConfigurableApplicationContext startBothAndSend(String... firstProperties) {
        Outbox holdsUpEachLastPart = recipient -> {
            if (Broker.isLastOfItsMessage(recipient)) {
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
        startNode(waitsForTheFirstToStop);
        broker.send(MESSAGES);
        await().until(() -> secondIsAtWork.get() && !heldUp.isEmpty() && !sent.isEmpty());
        return first;
    }

    private ConfigurableApplicationContext startNode(Outbox outbox, String... properties) {
        ConfigurableApplicationContext node = MailingNode.start(broker.address(), outbox, properties);
        nodes.add(node);
        return node;
    }

    private void send(String recipient) {
        threads.add(Thread.currentThread().getName());
        sent.add(recipient);
    }

    private void finishOnTheSecondNode() {
        var queue = broker.mailings();
        assertThat(queue.getMessagesAcknowledged()).isLessThan(MESSAGES);
        secondMayGoOn.countDown();
        await().until(() -> queue.getMessagesAcknowledged() == MESSAGES);
        assertThat(threads).allMatch(name -> name.startsWith("relaxed-"));
    }
}
