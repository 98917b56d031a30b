package io.relaxedpools.cpu;

import io.relaxedpools.cpu.internal.DetectedCpu;
import io.relaxedpools.cpu.internal.UsableCpus;

/** This machine's processor. Immutable. */
public final class Cpu {
    private static final Cpu CURRENT = new Cpu();

    /** An instruction set family, whatever its word size. A later version may add some. */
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

    private Cpu() {}

    /**
     * Returns this machine's processor. It is detected once, without native code, and detection never fails. Unlike
     * {@link Runtime#availableProcessors()}, the CPU count is the same on a pinned thread.
     */
    public static Cpu current() {
        return CURRENT;
    }

    /** Returns the designer, such as {@code Intel}, {@code AMD}, {@code Arm} or {@code Apple}; or {@code unknown}. */
    public String vendor() {
        return DetectedCpu.ofThisMachine().vendor();
    }

    /** Returns the name that the operating system reports, or {@code unknown}. */
    public String model() {
        return DetectedCpu.ofThisMachine().model();
    }

    /** Returns the instruction set family. */
    public Architecture architecture() {
        return DetectedCpu.forTuning().architecture();
    }

    /** Returns how many CPUs the process may use, after affinity masks and container limits; at least 1. */
    public int usableCpus() {
        return UsableCpus.count();
    }

    @Override
    public String toString() {
        return model() + " (" + vendor() + ", " + architecture() + ", " + usableCpus() + " usable)";
    }
}
