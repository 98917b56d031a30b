package io.relaxedpools.spring.internal.monitoring;

import io.relaxedpools.internal.spi.Engine;
import io.relaxedpools.spring.internal.task.ManagedExecutor;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.springframework.boot.actuate.endpoint.SanitizableData;

/** The groups, tenants and keys of an executor for which most tasks wait. */
final class DepthReport {
    private static final int MOST = 5;

    private final ValueText text = new ValueText();

    /** @param showValues whether the reader may see keys and tenants, which can be personal data */
    Map<String, Object> of(ManagedExecutor executor, boolean showValues) {
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("groups", groups(executor));
        report.put("tenants", describe(executor.engine().deepestTenants(MOST), showValues));
        report.put("keys", describe(executor.engine().deepestKeys(MOST), showValues));
        return report;
    }

    private static List<Map<String, Object>> groups(ManagedExecutor executor) {
        record Count(String group, long waiting) {}
        return executor.groups().all().stream()
                .map(group -> new Count(group.rules().name(), group.waiting()))
                .filter(count -> count.waiting() > 0)
                .sorted(Comparator.comparingLong(Count::waiting).reversed())
                .limit(MOST)
                .map(count -> entry("name", count.group(), count.waiting()))
                .toList();
    }

    private List<Map<String, Object>> describe(List<Engine.Depth> depths, boolean showValues) {
        return depths.stream().map(depth -> describe(depth, showValues)).toList();
    }

    private Map<String, Object> describe(Engine.Depth depth, boolean showValue) {
        Map<String, Object> report =
                entry("value", showValue ? text.of(depth.value()) : SanitizableData.SANITIZED_VALUE, depth.waiting());
        if (depth.group() != null) {
            report.put("group", depth.group());
        }
        if (depth.call() != null) {
            report.put("method", depth.call());
        }
        return report;
    }

    private static Map<String, Object> entry(String label, String text, long waiting) {
        Map<String, Object> entry = new LinkedHashMap<>();
        entry.put(label, text);
        entry.put("waiting", waiting);
        return entry;
    }
}
