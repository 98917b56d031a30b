package io.relaxedpools.cpu;

import io.relaxedpools.cpu.internal.CpuDetector;
import io.relaxedpools.cpu.internal.UsableCpus;
import java.util.Objects;

/**
 * A machine's processor.
 *
 * @param vendor the designer, such as {@code Intel}, {@code AMD}, {@code Arm} or {@code Apple}; or {@code unknown}
 * @param model the name that the operating system reports, or {@code unknown}
 * @param architecture the instruction set family
 * @param usableCpus how many CPUs the process may use, after affinity masks and container limits; at least 1
 */
public record Cpu(String vendor, String model, Architecture architecture, int usableCpus) {

    /** An instruction set family, whatever its word size. */
    public enum Architecture {
        /** x86 and x86-64. */
        X86,
        /** 32-bit ARM and AArch64. */
        ARM,
        /** SPARC. */
        SPARC,
        /** Any other. */
        OTHER
    }

    /**
     * Describes a processor.
     *
     * @throws IllegalArgumentException if {@code usableCpus} is below 1
     */
    public Cpu {
        Objects.requireNonNull(vendor, "vendor");
        Objects.requireNonNull(model, "model");
        Objects.requireNonNull(architecture, "architecture");
        if (usableCpus < 1) {
            throw new IllegalArgumentException("usableCpus must be at least 1, but was " + usableCpus);
        }
    }

    /**
     * Returns this machine's processor. It is detected once, without native code, and detection never fails. Unlike
     * {@link Runtime#availableProcessors()}, the CPU count is the same on a pinned thread.
     */
    public static Cpu current() {
        return Detected.CPU;
    }

    private static final class Detected {
        static final Cpu CPU = CpuDetector.detect(UsableCpus.count());
    }
}
