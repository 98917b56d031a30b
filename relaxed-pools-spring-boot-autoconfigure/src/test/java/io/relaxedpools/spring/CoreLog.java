package io.relaxedpools.spring;

import io.relaxedpools.executor.RelaxedExecutor;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Logger;

/** Reads the core's log directly: whether it reaches the captured console depends on the tests that ran before. */
final class CoreLog implements AutoCloseable {
    private final Logger logger = Logger.getLogger(RelaxedExecutor.class.getName());
    private final List<String> messages = new CopyOnWriteArrayList<>();

    CoreLog() {
        logger.setFilter(entry -> messages.add(entry.getMessage()));
    }

    String text() {
        return String.join("\n", messages);
    }

    @Override
    public void close() {
        logger.setFilter(null);
    }
}
