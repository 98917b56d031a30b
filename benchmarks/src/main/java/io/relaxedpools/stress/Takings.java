package io.relaxedpools.stress;

import org.jspecify.annotations.Nullable;

/** What one actor took, out of the numbers from 0 up to at most 62. */
public final class Takings {
    private long numbers;
    private boolean repeated;

    /** Records what a take returned, and returns whether it was an item. */
    public boolean add(@Nullable Object item) {
        if (item == null) {
            return false;
        }
        long bit = item instanceof Integer number ? 1L << number : Long.MIN_VALUE;
        repeated |= (numbers & bit) != 0;
        numbers |= bit;
        return true;
    }

    /** Returns "shared" or "one took all" if two actors took each number below {@code count} once, or else the fault. */
    public String verdict(Takings other, int count) {
        long all = numbers | other.numbers;
        if (all < 0) {
            return "not an item";
        }
        if (repeated || other.repeated || (numbers & other.numbers) != 0) {
            return "doubled";
        }
        if (all != (1L << count) - 1) {
            return "lost";
        }
        return numbers == 0 || other.numbers == 0 ? "one took all" : "shared";
    }
}
