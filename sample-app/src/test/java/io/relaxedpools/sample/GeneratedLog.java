package io.relaxedpools.sample;

import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Invents the access log of a shop, and counts what it wrote one line after the other, without parsing anything. */
public final class GeneratedLog {
    private static final OffsetDateTime START = OffsetDateTime.parse("2026-03-02T09:00:00Z");
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("dd/MMM/yyyy:HH:mm:ss Z", Locale.US);
    private static final List<String> PAGES = List.of(
            "/", "/products", "/api/cart", "/search", "/static/app.js", "/login", "/checkout", "/menu/café", "/help");
    private static final int[] STATUSES = {200, 200, 200, 200, 200, 200, 200, 200, 200, 304, 304, 302, 404};
    private static final List<String> AGENTS =
            List.of("Mozilla/5.0 (X11; Linux x86_64) Firefox/140.0", "Mozilla/5.0 (iPhone) Safari/604.1", "curl/8.5.0");

    private final Random random = new Random(1);
    private final Map<Integer, Long> byStatus = new TreeMap<>();
    private final Map<String, Long> byPath = new TreeMap<>();
    private final List<String> malformed = new ArrayList<>();
    private int lines;

    /** Returns the next lines, each with its line feed. */
    public String next(int count) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < count; i++) {
            text.append(nextLine()).append('\n');
        }
        return text.toString();
    }

    private String nextLine() {
        String start =
                "192.0.2." + random.nextInt(255) + " - - [" + TIME.format(START.plusSeconds(lines++)) + "] \"GET";
        if (lines % 300 == 0) {
            malformed.add(start);
            return start;
        }
        int page = Math.min(random.nextInt(PAGES.size() + 3), random.nextInt(PAGES.size() + 3));
        String path = page < PAGES.size() ? PAGES.get(page) : "/products/" + random.nextInt(20);
        String query = path.equals("/search") ? "?q=" + random.nextInt(1000) : "";
        int status = random.nextInt(60) == 0 ? 500 : STATUSES[random.nextInt(STATUSES.length)];
        byStatus.merge(status, 1L, Long::sum);
        byPath.merge(path, 1L, Long::sum);
        return start + " " + path + query + " HTTP/1.1\" " + status + " "
                + (status == 304 ? "-" : random.nextInt(50_000)) + " \"https://shop.example/\" \""
                + AGENTS.get(random.nextInt(AGENTS.size())) + "\"";
    }

    /** Returns the right report for the lines so far. */
    public JsonNode report() {
        var topPaths = byPath.entrySet().stream()
                .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
                .limit(10)
                .map(top -> Map.<String, Object>of("path", top.getKey(), "requests", top.getValue()))
                .toList();
        JsonMapper json = JsonMapper.shared();
        return json.readTree(json.writeValueAsString(Map.of(
                "requests",
                lines - malformed.size(),
                "warnings",
                List.of(),
                "byStatus",
                byStatus,
                "topPaths",
                topPaths,
                "malformedLines",
                malformed.size(),
                "malformedExamples",
                malformed.stream().limit(3).toList())));
    }
}
