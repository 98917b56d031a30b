package io.relaxedpools.bench.load;

import io.relaxedpools.SalsaModel;
import io.relaxedpools.SalsaModel.Chunks;
import io.relaxedpools.SalsaModel.Insert;
import io.relaxedpools.SalsaModel.Take;
import java.util.List;
import java.util.Locale;
import java.util.Queue;

/** The contenders that are a {@link SalsaModel}, such as {@code model:insert=store:take=no-fence}. */
public final class SalsaModels {
    /** With no settings, it does what the library does by default. */
    private static final String FAMILY = "model";

    /** Each mechanism, after the variant to compare it with. A bare store would need {@code fence: membarrier}. */
    public static final List<String> NAMES = List.of(
            FAMILY,
            "model:insert=store-fence",
            "model:chunks=consumer-clears",
            "model:chunks=producer-clears",
            "model:chunks=from-consumer",
            "model:take=no-fence",
            "model:take=no-fence:insert=store-fence",
            "model:take=no-fence:insert=store");

    private SalsaModels() {}

    static boolean includes(String name) {
        return name.equals(FAMILY) || name.startsWith(FAMILY + ":");
    }

    static Queue<Object> open(String name) {
        Insert insert = Insert.CAS;
        Take take = Take.FENCE;
        Chunks chunks = Chunks.FRESH;
        String[] parts = name.split(":", -1);
        for (int i = 1; i < parts.length; i++) {
            int valueStart = parts[i].indexOf('=') + 1;
            String value =
                    parts[i].substring(valueStart).toUpperCase(Locale.ROOT).replace('-', '_');
            switch (parts[i].substring(0, valueStart)) {
                case "insert=" -> insert = Insert.valueOf(value);
                case "take=" -> take = Take.valueOf(value);
                case "chunks=" -> chunks = Chunks.valueOf(value);
                default ->
                    throw new IllegalArgumentException(
                            "unknown setting '" + parts[i] + "'; allowed: insert=NAME, take=NAME, chunks=NAME");
            }
        }
        Queue<Object> model = new SalsaModel(insert, take, chunks);
        // Moves the spare chunks to the old generation, where those of a long-lived pool would be.
        System.gc();
        return model;
    }
}
