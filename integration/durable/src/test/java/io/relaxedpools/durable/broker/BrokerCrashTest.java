package io.relaxedpools.durable.broker;

import static io.relaxedpools.durable.broker.Broker.MESSAGES;
import static io.relaxedpools.durable.broker.Broker.PARTS;
import static io.relaxedpools.durable.broker.Broker.RECIPIENTS;
import static io.relaxedpools.durable.broker.MailingNode.HELD;
import static io.relaxedpools.durable.broker.MailingNode.SENT;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.durable.ChildJvm;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two processes share a queue, and one is killed in the middle of two messages. */
class BrokerCrashTest {
    private static final int FINISHED = 5;
    private static final int BEGUN = 2;

    @TempDir
    Path directory;

    private Broker broker;

    @BeforeEach
    void startBroker() throws Exception {
        broker = new Broker(directory);
    }

    @AfterEach
    void stopBroker() throws Exception {
        broker.stop();
    }

    @Test
    void theMessagesOfAKilledProcessGoToTheOtherAndNothingIsLost() throws Exception {
        broker.send(MESSAGES);
        try (ChildJvm victim = node(FINISHED)) {
            victim.runUntil(() -> victim.printed(HELD).size() == BEGUN
                    && victim.printed(SENT).size() == FINISHED * PARTS + BEGUN * (PARTS - 1));
            try (ChildJvm survivor = node(MESSAGES)) {
                // The survivor gets all that the victim has not begun, so the victim has prefetched nothing.
                survivor.runUntil(() -> survivor.printed(SENT).size() == (MESSAGES - FINISHED - BEGUN) * PARTS);

                victim.sigkill();

                survivor.runUntil(() -> broker.mailings().getMessagesAcknowledged() == MESSAGES);
                List<String> sent = new ArrayList<>(victim.printed(SENT));
                sent.addAll(survivor.printed(SENT));
                assertThat(survivor.printed(SENT)).containsAll(victim.printed(HELD));
                assertThat(sent).hasSameElementsAs(RECIPIENTS);
                assertThat(sent)
                        .as("only the finished parts of the begun messages are done twice")
                        .hasSize(RECIPIENTS.size() + BEGUN * (PARTS - 1));
            }
        }
    }

    private ChildJvm node(int messagesToFinish) throws Exception {
        return new ChildJvm(directory, MailingNode.class, broker.address(), String.valueOf(messagesToFinish));
    }
}
