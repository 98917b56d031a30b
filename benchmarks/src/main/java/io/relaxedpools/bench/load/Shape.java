package io.relaxedpools.bench.load;

/** How many threads put work in, and how many take it out; no takers where all threads play the same part. */
public record Shape(int givers, int takers) {

    /** Reads {@code 4x8}, or a plain thread count. */
    public static Shape parse(String text) {
        int cross = text.indexOf('x');
        return cross < 0
                ? new Shape(Integer.parseInt(text), 0)
                : new Shape(Integer.parseInt(text.substring(0, cross)), Integer.parseInt(text.substring(cross + 1)));
    }

    /** Keeps the threads per CPU that this shape has on two CPUs. A single thread stays single. */
    public Shape scaledTo(int cpus) {
        int factor = Math.max(1, cpus / 2);
        return new Shape(givers == 1 ? 1 : givers * factor, takers == 1 ? 1 : takers * factor);
    }

    @Override
    public String toString() {
        return takers == 0 ? Integer.toString(givers) : givers + "x" + takers;
    }
}
