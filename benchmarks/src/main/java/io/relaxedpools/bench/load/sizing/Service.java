package io.relaxedpools.bench.load.sizing;

/** What a task of a sizing workload calls. */
public interface Service {
    /** Throws {@link Refusal} if the service turns the caller away. Any other exception fails the fork. */
    void call() throws Exception;

    /** Moves on to a phase of the workload, counted from 0. */
    default void enter(int phase) {}

    default void close() {}

    /** Has no stack trace, so that failing is cheap. */
    final class Refusal extends RuntimeException {
        private static final long serialVersionUID = 1;

        Refusal() {
            super("too many callers", null, false, false);
        }
    }
}
