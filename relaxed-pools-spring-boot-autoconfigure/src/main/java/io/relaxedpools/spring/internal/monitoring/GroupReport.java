package io.relaxedpools.spring.internal.monitoring;

import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.internal.spi.Engine.Rules;
import io.relaxedpools.spring.internal.settings.GroupKeys;
import java.util.LinkedHashMap;
import java.util.Map;

/** Describes a group for people. It names no tenant and no key. */
public final class GroupReport {

    private GroupReport() {}

    static Map<String, Object> of(Engine.Group group) {
        Map<String, Object> counts = new LinkedHashMap<>();
        counts.put("waiting", group.waiting());
        counts.put("running", group.running());
        counts.put("rejected", group.rejected());
        counts.put("shed", group.shed());
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("settings", settings(group.rules()));
        report.put("counts", counts);
        String reason = group.sizingReason();
        if (reason != null) {
            report.put("sizing", Map.of("limit", group.limit(), "reason", reason));
        }
        return report;
    }

    public static Map<String, Object> settings(Rules rules) {
        Map<String, Object> settings = new LinkedHashMap<>();
        settings.put("weight", rules.weight());
        settings.put(
                "concurrency", rules.concurrency() == Rules.AUTO ? "auto" : PoolReport.capacity(rules.concurrency()));
        settings.put("rate", GroupKeys.spell(rules.rate()));
        settings.put("capacity", PoolReport.capacity(rules.capacity()));
        settings.put("maxWait", GroupKeys.spell(rules.maxWait()));
        settings.put("timeout", GroupKeys.spell(rules.timeout()));
        settings.put("runTimeout", GroupKeys.spell(rules.runTimeout()));
        return settings;
    }
}
