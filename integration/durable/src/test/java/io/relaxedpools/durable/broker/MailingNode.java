package io.relaxedpools.durable.broker;

import io.relaxedpools.durable.Applications;
import io.relaxedpools.durable.ChildJvm;
import io.relaxedpools.durable.broker.Mailer.Outbox;
import java.io.IOException;
import java.util.concurrent.Semaphore;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.scheduling.annotation.EnableAsync;

/** An application that follows the Artemis recipe, in the test's JVM or in its own. */
@EnableAsync
@EnableAutoConfiguration
@Import({MailingListener.class, Mailer.class})
class MailingNode {
    static final String SENT = "sent ";
    static final String HELD = "held ";

    static ConfigurableApplicationContext start(String broker, Outbox outbox, String... properties) {
        return Applications.of(MailingNode.class, "broker", ".*\\.(modulith|jdbc)\\..*")
                .properties(
                        "broker.address=" + broker,
                        "spring.artemis.embedded.enabled=false",
                        "spring.artemis.mode=native",
                        "spring.jms.listener.receive-timeout=100ms",
                        "relaxed.pool.workers=4") // The tests hold up to two.
                .properties(properties)
                .initializers(context -> context.getBeanFactory().registerSingleton("outbox", outbox))
                .run();
    }

    /** Takes the broker's address, and how many messages it finishes before each further one hangs in its last part. */
    public static void main(String[] arguments) throws IOException {
        Semaphore mayFinish = new Semaphore(Integer.parseInt(arguments[1]));
        start(arguments[0], recipient -> {
            if (Broker.isLastOfItsMessage(recipient) && !mayFinish.tryAcquire()) {
                System.out.println(HELD + recipient);
                mayFinish.acquire();
            }
            System.out.println(SENT + recipient);
        });
        ChildJvm.liveAsLongAsTheParent();
    }
}
