package io.relaxedpools.durable.broker;

import jakarta.jms.JMSContext;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.activemq.artemis.api.core.QueueConfiguration;
import org.apache.activemq.artemis.api.core.RoutingType;
import org.apache.activemq.artemis.api.core.SimpleString;
import org.apache.activemq.artemis.core.config.impl.ConfigurationImpl;
import org.apache.activemq.artemis.core.server.Queue;
import org.apache.activemq.artemis.core.server.embedded.EmbeddedActiveMQ;
import org.apache.activemq.artemis.core.settings.impl.AddressSettings;
import org.apache.activemq.artemis.jms.client.ActiveMQConnectionFactory;

/** Artemis on a loopback port of the test's JVM, so that it outlives the nodes. */
final class Broker {
    static final int MESSAGES = 40;
    static final int PARTS = 25;
    static final List<String> RECIPIENTS =
            IntStream.range(0, MESSAGES * PARTS).mapToObj(i -> "recipient-" + i).toList();

    private final EmbeddedActiveMQ artemis = new EmbeddedActiveMQ();

    Broker(Path directory) throws Exception {
        ConfigurationImpl configuration = new ConfigurationImpl();
        configuration.setBrokerInstance(directory.toFile());
        configuration.setPersistenceEnabled(false).setSecurityEnabled(false).setJMXManagementEnabled(false);
        configuration.setMaxDiskUsage(-1);
        for (String queue : List.of("mailings", "dead")) {
            configuration.addQueueConfiguration(QueueConfiguration.of(queue).setRoutingType(RoutingType.ANYCAST));
        }
        configuration.addAddressSetting(
                "mailings", new AddressSettings().setDeadLetterAddress(SimpleString.of("dead")));
        artemis.setConfiguration(configuration.addAcceptorConfiguration("tcp", "tcp://127.0.0.1:0"))
                .start();
    }

    static boolean isLastOfItsMessage(String recipient) {
        return RECIPIENTS.indexOf(recipient) % PARTS == PARTS - 1;
    }

    String address() {
        return "127.0.0.1:"
                + artemis.getActiveMQServer()
                        .getRemotingService()
                        .getAcceptor("tcp")
                        .getActualPort();
    }

    /** Sends the first {@code messages} times {@link #PARTS} recipients. */
    void send(int messages) {
        try (var factory = new ActiveMQConnectionFactory("tcp://" + address());
                JMSContext jms = factory.createContext()) {
            for (int message = 0; message < messages; message++) {
                String text = String.join("\n", RECIPIENTS.subList(message * PARTS, (message + 1) * PARTS));
                jms.createProducer().send(jms.createQueue("mailings"), text);
            }
        }
    }

    Queue mailings() {
        return artemis.getActiveMQServer().locateQueue("mailings");
    }

    Queue deadLetters() {
        return artemis.getActiveMQServer().locateQueue("dead");
    }

    void stop() throws Exception {
        artemis.stop();
    }
}
