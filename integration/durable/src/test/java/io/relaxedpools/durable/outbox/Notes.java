package io.relaxedpools.durable.outbox;

import io.relaxedpools.spring.RelaxedTask;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.modulith.events.ApplicationModuleListener;

/** A keyed listener without the recipe's numbers, which shows the order in which events arrive. */
class Notes {
    static final String KEY = "notes";

    record Noted(String text) {}

    private final List<String> heard = new CopyOnWriteArrayList<>();

    @ApplicationModuleListener
    @RelaxedTask(key = "'" + KEY + "'")
    void on(Noted event) {
        heard.add(event.text());
    }

    List<String> heard() {
        return heard;
    }
}
