package io.relaxedpools.bench.report;

import java.math.BigDecimal;
import java.math.MathContext;

/** Writes numbers for people, the same in every locale. */
final class Numbers {
    private Numbers() {}

    /** Rounds to significant digits, but never in the whole part, where a count may have to be read against a bound. */
    static String format(double value, int digits) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        if (Math.abs(value) >= Math.pow(10, digits)) {
            return Long.toString(Math.round(value));
        }
        return BigDecimal.valueOf(value)
                .round(new MathContext(digits))
                .stripTrailingZeros()
                .toPlainString();
    }
}
