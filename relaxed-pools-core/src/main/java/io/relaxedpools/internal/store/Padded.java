package io.relaxedpools.internal.store;

/**
 * Puts 128 bytes before a subclass's fields. The JVM lays out superclass fields first, so hot fields of two padded
 * objects never share a pair of cache lines. To shield them from whatever the heap holds next as well, end the
 * hierarchy with a subclass of sixteen unused longs, or use {@link PaddedLong} and {@link PaddedReference}.
 */
@SuppressWarnings("unused")
public abstract class Padded {
    // The int fills the gap after the object header, into which the JVM would move a subclass's field.
    private int gap;
    private long p00, p01, p02, p03, p04, p05, p06, p07, p08, p09, p10, p11, p12, p13, p14;

    protected Padded() {}
}
