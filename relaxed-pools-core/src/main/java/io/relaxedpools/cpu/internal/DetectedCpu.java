package io.relaxedpools.cpu.internal;

import io.relaxedpools.cpu.Cpu;

/** The value behind {@link Cpu}. The record is hidden so that it can gain components. */
public record DetectedCpu(String vendor, String model, Cpu.Architecture architecture, int usableCpus) {

    /** Detects the processor at the first call. */
    public static DetectedCpu ofThisMachine() {
        return ThisMachine.CPU;
    }

    /** Returns enough to choose a profile, without starting a process: on macOS, vendor and model are unknown. */
    public static DetectedCpu forTuning() {
        return CpuDetector.isMac()
                ? CpuDetector.fromName("", System.getProperty("os.arch", ""), UsableCpus.count())
                : ofThisMachine();
    }

    private static final class ThisMachine {
        static final DetectedCpu CPU = CpuDetector.detect(UsableCpus.count());
    }
}
