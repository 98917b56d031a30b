package io.relaxedpools.cpu.internal;

import io.relaxedpools.cpu.Cpu.Architecture;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/** Turns what the operating system says about the processor into a {@link DetectedCpu}. */
final class CpuDetector {
    private static final String UNKNOWN = "unknown";

    /** Words that give the vendor away, in lower case. The first match counts. */
    private static final List<Map.Entry<String, String>> VENDOR_WORDS = List.of(
            // Rosetta reports GenuineIntel beside a model called VirtualApple.
            Map.entry("apple", "Apple"),
            Map.entry("intel", "Intel"),
            Map.entry("authenticamd", "AMD"),
            Map.entry("amd ", "AMD"),
            Map.entry("hygon", "Hygon"),
            Map.entry("qualcomm", "Qualcomm"),
            Map.entry("ampere", "Ampere"),
            Map.entry("sparc", "Oracle"),
            Map.entry("power", "IBM"),
            Map.entry("ibm", "IBM"));

    /** The implementer field of ARM's main ID register. */
    private static final Map<String, String> ARM_IMPLEMENTERS = Map.of(
            "0x41", "Arm",
            "0x42", "Broadcom",
            "0x43", "Cavium",
            "0x46", "Fujitsu",
            "0x48", "HiSilicon",
            "0x4e", "NVIDIA",
            "0x51", "Qualcomm",
            "0x61", "Apple",
            "0x6d", "Microsoft",
            "0xc0", "Ampere");

    /** The part numbers of Arm's own cores that are common in servers and boards. */
    private static final Map<String, String> ARM_PARTS = Map.of(
            "0xd03", "Cortex-A53",
            "0xd08", "Cortex-A72",
            "0xd0b", "Cortex-A76",
            "0xd0c", "Neoverse-N1",
            "0xd40", "Neoverse-V1",
            "0xd49", "Neoverse-N2",
            "0xd4f", "Neoverse-V2");

    private CpuDetector() {}

    /** Describes this machine. */
    static DetectedCpu detect(int usableCpus) {
        String os = System.getProperty("os.name", "");
        String arch = System.getProperty("os.arch", "");
        if (os.startsWith("Windows")) {
            return fromName(Objects.requireNonNullElse(System.getenv("PROCESSOR_IDENTIFIER"), ""), arch, usableCpus);
        }
        if (isMac()) {
            return fromName(output("/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string"), arch, usableCpus);
        }
        return fromCpuInfo(SystemFiles.lines(Path.of("/proc/cpuinfo")), arch, usableCpus);
    }

    static boolean isMac() {
        return System.getProperty("os.name", "").startsWith("Mac");
    }

    /** Reads macOS's brand string or Windows's processor identifier. */
    static DetectedCpu fromName(String name, String arch, int usableCpus) {
        return new DetectedCpu(vendor(name, UNKNOWN), tidy(name), architecture(arch), usableCpus);
    }

    /** Reads Linux's cpuinfo. On a machine with several kinds of core, the first one counts. */
    static DetectedCpu fromCpuInfo(List<String> lines, String arch, int usableCpus) {
        Map<String, String> fields = SystemFiles.fields(lines);
        String model = fields.getOrDefault("model name", fields.getOrDefault("cpu", ""));
        String implementer = fields.get("cpu implementer");
        String vendor;
        if (implementer == null) {
            String id = fields.getOrDefault("vendor_id", UNKNOWN);
            vendor = vendor(id + " " + model, id);
        } else {
            vendor = ARM_IMPLEMENTERS.getOrDefault(implementer.toLowerCase(Locale.ROOT), UNKNOWN);
            String part = fields.get("cpu part");
            if (part != null) {
                String fallback = model.isEmpty() ? "part " + part : model;
                model = vendor.equals("Arm")
                        ? ARM_PARTS.getOrDefault(part.toLowerCase(Locale.ROOT), fallback)
                        : fallback;
            }
        }
        return new DetectedCpu(vendor, tidy(model), architecture(arch), usableCpus);
    }

    private static String vendor(String description, String fallback) {
        String text = description.toLowerCase(Locale.ROOT);
        for (Map.Entry<String, String> word : VENDOR_WORDS) {
            if (text.contains(word.getKey())) {
                return word.getValue();
            }
        }
        return fallback;
    }

    private static Architecture architecture(String osArch) {
        return switch (osArch.toLowerCase(Locale.ROOT)) {
            case "amd64", "x86_64", "x86", "i386", "i486", "i586", "i686" -> Architecture.X86;
            case "aarch64", "arm64", "arm", "aarch32" -> Architecture.ARM;
            case "sparc", "sparcv9", "sparc64" -> Architecture.SPARC;
            default -> Architecture.OTHER;
        };
    }

    private static String tidy(String model) {
        return model.isBlank() ? UNKNOWN : model.strip().replaceAll("\\s+", " ");
    }

    /** Returns the short output of a command, or nothing if it fails or takes over a second. */
    static String output(String... command) {
        try {
            Process process = new ProcessBuilder(command)
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
            try (InputStream out = process.getInputStream()) {
                boolean succeeded = process.waitFor(1, TimeUnit.SECONDS) && process.exitValue() == 0;
                return succeeded ? new String(out.readAllBytes(), StandardCharsets.UTF_8) : "";
            } finally {
                process.destroy();
            }
        } catch (IOException | SecurityException e) {
            return "";
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return "";
        }
    }
}
