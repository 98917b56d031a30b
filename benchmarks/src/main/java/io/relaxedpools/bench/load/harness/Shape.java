package io.relaxedpools.bench.load.harness;

/**
 * How many threads put work in, and how many take it out; no takers where all threads play the same part.
 *
 * @param sockets those of a simulated machine; 0 for the real one
 */
public record Shape(int givers, int takers, int sockets) {

    /** A shape on the real machine. */
    public Shape(int givers, int takers) {
        this(givers, takers, 0);
    }

    /** Reads {@code 4x8} or a plain thread count, and after either {@code @2} for two simulated sockets. */
    public static Shape parse(String text) {
        int at = text.indexOf('@');
        String threads = at < 0 ? text : text.substring(0, at);
        int cross = threads.indexOf('x');
        return new Shape(
                Integer.parseInt(cross < 0 ? threads : threads.substring(0, cross)),
                cross < 0 ? 0 : Integer.parseInt(threads.substring(cross + 1)),
                at < 0 ? 0 : Integer.parseInt(text.substring(at + 1)));
    }

    public boolean isSimulated() {
        return sockets > 0;
    }

    /** Keeps the threads per CPU that this shape has on two CPUs. A single thread stays single. */
    public Shape scaledTo(int cpus) {
        int factor = Math.max(1, cpus / 2);
        return new Shape(givers == 1 ? 1 : givers * factor, takers == 1 ? 1 : takers * factor);
    }

    @Override
    public String toString() {
        return givers + (takers == 0 ? "" : "x" + takers) + (isSimulated() ? "@" + sockets : "");
    }
}
