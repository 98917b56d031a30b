package io.relaxedpools.bench.agent;

import java.util.ArrayList;
import java.util.List;

/**
 * An instruction that reads or writes a field.
 *
 * @param owner the internal name of the class through which the field is reached
 * @param access one of {@link Probe}'s kinds of access
 */
public record Site(String owner, String field, int access) {
    private static final List<Site> ALL = new ArrayList<>();

    /** Returns the number by which rewritten code refers to this site. */
    int register() {
        synchronized (ALL) {
            ALL.add(this);
            return ALL.size() - 1;
        }
    }

    public static Site of(int number) {
        synchronized (ALL) {
            return ALL.get(number);
        }
    }
}
