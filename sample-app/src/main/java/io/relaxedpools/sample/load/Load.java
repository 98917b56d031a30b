package io.relaxedpools.sample.load;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.server.ResponseStatusException;

/**
 * The load that every executor of a run takes.
 *
 * @param taskMicros the CPU time of one task
 * @param submitters how many threads submit
 * @param seconds how long each executor is measured
 * @param service what each task calls after it has computed, or null if tasks only compute
 * @param flood whether urgent calls come in between, whose waits are then the ones that are timed
 */
record Load(
        int taskMicros,
        int submitters,
        int seconds,
        @Nullable Service service,
        boolean flood) {
    private static final int MAX_BACKLOG = 50_000;
    private static final int BACKLOG_MICROS_PER_CPU = 100_000;
    private static final int MAX_BURST = 256;

    /** Leaves a backlog at any size that {@code workers: auto} may try. */
    private static final int CALLS_WINDOW = 2 * Contender.MAX_AUTO_WORKERS;

    /** The settings of a {@link SimulatedService}. */
    record Service(int callMillis, int connections) {}

    /** A load as the client sent it, not yet checked. It holds any number, so that a refusal can name the field. */
    record Wanted(
            @Nullable BigDecimal taskMicros,
            @Nullable BigDecimal submitters,
            @Nullable BigDecimal seconds,
            @Nullable WantedService service,
            @Nullable Boolean flood) {

        Load checked() {
            boolean urgent = Boolean.TRUE.equals(flood);
            if (urgent && service == null) {
                throw new ResponseStatusException(HttpStatus.BAD_REQUEST, "A flood needs a service.");
            }
            return new Load(
                    inRange("taskMicros", taskMicros, 0, 10_000),
                    inRange("submitters", submitters, 1, 64),
                    inRange("seconds", seconds, 1, 10),
                    service == null ? null : service.checked(),
                    urgent);
        }
    }

    record WantedService(
            @Nullable BigDecimal callMillis, @Nullable BigDecimal connections) {

        Service checked() {
            return new Service(
                    inRange("service.callMillis", callMillis, 1, 50),
                    inRange("service.connections", connections, 8, 128));
        }
    }

    private static int inRange(String name, @Nullable BigDecimal value, int min, int max) {
        if (value == null
                || value.doubleValue() < min
                || value.doubleValue() > max
                || value.stripTrailingZeros().scale() > 0) {
            throw new ResponseStatusException(
                    HttpStatus.BAD_REQUEST,
                    "%s is %s; it must be a whole number from %s to %s."
                            .formatted(name, value == null ? "missing" : value, min, max));
        }
        return value.intValue();
    }

    /**
     * Returns how many tasks may be unfinished at once: few enough to fit in memory and to drain in a moment. An
     * executor that cannot keep up shows a backlog near this bound, and the waiting time that goes with it.
     */
    int window() {
        if (service != null) {
            return CALLS_WINDOW;
        }
        long work = (long) BACKLOG_MICROS_PER_CPU * Runtime.getRuntime().availableProcessors();
        return (int) Math.min(MAX_BACKLOG, work / Math.max(1, taskMicros));
    }

    /** Returns how many tasks a submitter sends between two looks at the window. */
    int burst() {
        return service != null ? 1 : Math.max(1, Math.min(MAX_BURST, window() / (4 * submitters)));
    }
}
