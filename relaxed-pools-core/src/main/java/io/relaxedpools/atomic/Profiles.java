package io.relaxedpools.atomic;

import static io.relaxedpools.atomic.ContentionPolicy.array;
import static io.relaxedpools.atomic.ContentionPolicy.constant;
import static io.relaxedpools.atomic.ContentionPolicy.exponential;
import static io.relaxedpools.atomic.ContentionPolicy.mcs;
import static io.relaxedpools.atomic.ContentionPolicy.timeSlice;
import static java.time.Duration.ofNanos;

import io.relaxedpools.atomic.ContentionPolicy.Exponential;
import io.relaxedpools.atomic.ContentionPolicy.Kind;
import io.relaxedpools.atomic.ContentionPolicy.TimeSlice;
import io.relaxedpools.atomic.ContentionProfile.Provenance;
import io.relaxedpools.cpu.internal.DetectedCpu;
import java.time.Duration;
import java.util.List;

/** The built-in profiles, and which of them suits a CPU. */
final class Profiles {
    /** No profile but the paper's waits longer, which leaves room for overshoot below 100 µs. */
    private static final Duration LONGEST_WAIT = micros(80);

    private static final ContentionProfile AMD = scaled("amd", Provenance.MEASURED, Kind.CONSTANT, micros(20));
    private static final ContentionProfile X86 = scaled("x86", Provenance.UNTUNED, Kind.CONSTANT, micros(20));
    private static final ContentionProfile ARM = scaled("arm", Provenance.UNTUNED, Kind.CONSTANT, micros(10));
    private static final ContentionProfile GENERIC = scaled("generic", Provenance.UNTUNED, Kind.CONSTANT, micros(5));
    private static final ContentionProfile SINGLE_CPU = scaled("single-cpu", Provenance.UNTUNED, Kind.NONE, micros(5));

    static final List<ContentionProfile> ALL = List.of(
            AMD,
            X86,
            ARM,
            GENERIC,
            SINGLE_CPU,
            new ContentionProfile(
                    "xeon",
                    Provenance.PAPER,
                    Kind.CONSTANT,
                    constant(micros(130)),
                    paperExponential(2, 8, 24),
                    paperTimeSlice(1, 20, 20),
                    mcs(8, 10_000, micros(900)),
                    array(2, 10_000, micros(900))),
            new ContentionProfile(
                    "i7",
                    Provenance.PAPER,
                    Kind.CONSTANT,
                    constant(micros(800)),
                    paperExponential(2, 9, 27),
                    paperTimeSlice(1, 25, 8),
                    mcs(8, 10_000, micros(7500)),
                    array(2, 100_000, micros(7500))),
            new ContentionProfile(
                    "sparc",
                    Provenance.PAPER,
                    Kind.EXPONENTIAL,
                    constant(micros(200)),
                    paperExponential(1, 1, 15),
                    paperTimeSlice(10, 6, 64),
                    mcs(14, 10, micros(1000)),
                    array(14, 100, micros(1000))));

    private Profiles() {}

    static ContentionProfile forCpu(DetectedCpu cpu) {
        if (cpu.usableCpus() == 1) {
            return SINGLE_CPU;
        }
        return switch (cpu.architecture()) {
            case X86 -> cpu.vendor().equals("AMD") ? AMD : X86;
            case ARM -> ARM;
            case SPARC, OTHER -> GENERIC;
        };
    }

    /** Derives all parameters from the one that depends most on the machine: how long a loser should stay away. */
    static ContentionProfile scaled(String name, Provenance provenance, Kind preferred, Duration pause) {
        return new ContentionProfile(
                name,
                provenance,
                preferred,
                constant(pause),
                exponential(0, pause.dividedBy(2), 2, LONGEST_WAIT),
                timeSlice(1, pause, LONGEST_WAIT),
                mcs(8, 100, pause),
                array(1, (int) (pause.toNanos() / 10), LONGEST_WAIT));
    }

    /**
     * The paper waits 2^min(c·f, m), taken here as nanoseconds, once f exceeds its threshold. Its f leaves out the
     * failure at hand, so our threshold is one higher.
     */
    private static Exponential paperExponential(int threshold, int c, int m) {
        return exponential(threshold + 1, ofNanos(1L << Math.min(c * (threshold + 1), m)), 1 << c, ofNanos(1L << m));
    }

    /** The paper's wait ends within one round of slices, so the bound is a round with all its hardware threads busy. */
    private static TimeSlice paperTimeSlice(int concurrency, int sliceBits, int hardwareThreads) {
        long slices = ((long) hardwareThreads + concurrency - 1) / concurrency;
        return timeSlice(concurrency, ofNanos(1L << sliceBits), ofNanos(slices << sliceBits));
    }

    static Duration micros(long micros) {
        return ofNanos(micros * 1000);
    }
}
