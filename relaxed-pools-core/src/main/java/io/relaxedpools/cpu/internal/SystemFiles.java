package io.relaxedpools.cpu.internal;

import java.io.BufferedReader;
import java.io.FileReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Reads the text formats of Linux's procfs and sysfs. Whatever is missing or malformed reads as empty. */
final class SystemFiles {
    // The kernel may interrupt each CPU whose entry in cpuinfo is read, and the first few entries say enough.
    private static final int MAX_LINES = 200;
    private static final int MAX_ID = 1 << 16;

    private SystemFiles() {}

    static List<String> lines(Path file) {
        List<String> lines = new ArrayList<>();
        // Not through a channel, which is slower to load and fails on an interrupted thread.
        try (BufferedReader reader = new BufferedReader(new FileReader(file.toFile(), StandardCharsets.ISO_8859_1))) {
            for (String line = reader.readLine(); line != null && lines.size() < MAX_LINES; line = reader.readLine()) {
                lines.add(line);
            }
            return lines;
        } catch (IOException | SecurityException e) {
            return List.of();
        }
    }

    static String text(Path file) {
        return String.join(" ", lines(file)).strip();
    }

    /** Parses {@code key : value} lines. Keys are lower-cased, and the first value that is not blank counts. */
    static Map<String, String> fields(List<String> lines) {
        Map<String, String> fields = new HashMap<>();
        for (String line : lines) {
            int colon = line.indexOf(':');
            String value = line.substring(colon + 1).strip();
            if (colon > 0 && !value.isEmpty()) {
                fields.putIfAbsent(line.substring(0, colon).strip().toLowerCase(Locale.ROOT), value);
            }
        }
        return fields;
    }

    /** Parses a list such as {@code 0-3,8,10-11}. */
    static BitSet idList(String text) {
        BitSet ids = new BitSet();
        for (String range : text.split(",", -1)) {
            int dash = range.indexOf('-');
            int first = id(dash < 0 ? range : range.substring(0, dash));
            int last = id(range.substring(dash + 1));
            if (first < 0 || last < first || last > MAX_ID) {
                return new BitSet();
            }
            ids.set(first, last + 1);
        }
        return ids;
    }

    /** Parses a number that is not negative, or returns a negative one. */
    static int id(String text) {
        try {
            return Integer.parseInt(text.strip());
        } catch (NumberFormatException e) {
            return -1;
        }
    }
}
