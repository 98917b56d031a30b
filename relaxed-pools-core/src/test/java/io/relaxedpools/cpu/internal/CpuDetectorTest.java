package io.relaxedpools.cpu.internal;

import static io.relaxedpools.cpu.Cpu.Architecture.ARM;
import static io.relaxedpools.cpu.Cpu.Architecture.OTHER;
import static io.relaxedpools.cpu.Cpu.Architecture.X86;
import static org.assertj.core.api.Assertions.assertThat;

import io.relaxedpools.cpu.Cpu;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CpuDetectorTest {

    /** A semicolon in the description stands for a line break. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            vendor_id\t: GenuineIntel;model\t\t: 47;model name\t: Intel(R) Xeon(R) CPU E7- 4870   @ 2.40GHz | amd64 | Intel | Intel(R) Xeon(R) CPU E7- 4870 @ 2.40GHz | X86
            vendor_id : AuthenticAMD;cpu family : 25;model name : AMD EPYC 7763 64-Core Processor;power management: | amd64 | AMD | AMD EPYC 7763 64-Core Processor | X86
            vendor_id : AuthenticAMD;model name : QEMU Virtual CPU version 2.5+ | x86_64 | AMD | QEMU Virtual CPU version 2.5+ | X86
            vendor_id : GenuineIntel;model name : VirtualApple @ 2.50GHz | amd64 | Apple | VirtualApple @ 2.50GHz | X86
            vendor_id : CentaurHauls;model name :  | i686 | CentaurHauls | unknown | X86
            MODEL NAME:Intel Core: 9th gen | amd64 | Intel | Intel Core: 9th gen | X86
            processor : 0;CPU implementer : 0x41;CPU architecture: 8;CPU part : 0xd40 | aarch64 | Arm | Neoverse-V1 | ARM
            CPU implementer : 0xC0;CPU part : 0xac3 | aarch64 | Ampere | part 0xac3 | ARM
            CPU implementer : 0x61;CPU part : 0xd08 | aarch64 | Apple | part 0xd08 | ARM
            model name : ARMv7 Processor rev 5 (v7l);CPU implementer : 0x41;CPU part : 0xc07 | arm | Arm | ARMv7 Processor rev 5 (v7l) | ARM
            CPU implementer : 0x99 | aarch64 | unknown | unknown | ARM
            cpu : UltraSparc T2 (Niagara2);ncpus active : 64 | sparcv9 | Oracle | UltraSparc T2 (Niagara2) | SPARC
            cpu : POWER9, altivec supported | ppc64le | IBM | POWER9, altivec supported | OTHER
            hart : 0;isa : rv64imafdc | riscv64 | unknown | unknown | OTHER
            no colon here;: no key;:;;model name | vax | unknown | unknown | OTHER
            """)
    void readsCpuInfo(String info, String arch, String vendor, String model, Cpu.Architecture architecture) {
        assertThat(CpuDetector.fromCpuInfo(info.replace(';', '\n').lines().toList(), arch, 4))
                .isEqualTo(new DetectedCpu(vendor, model, architecture, 4));
    }

    @Test
    void describesAMultiSocketMachineByItsFirstCpuAndCountsOnlyUsableOnes(@TempDir Path dir) throws IOException {
        StringBuilder info = new StringBuilder();
        for (int cpu = 0; cpu < 448; cpu++) {
            info.append("processor\t: %d\r\nvendor_id\t: GenuineIntel\r\nmodel name\t: Xeon in socket %d\r\n\r\n"
                    .formatted(cpu, cpu % 4));
        }
        Path file = Files.writeString(dir.resolve("cpuinfo"), info);

        assertThat(CpuDetector.fromCpuInfo(SystemFiles.lines(file), "amd64", 12))
                .isEqualTo(new DetectedCpu("Intel", "Xeon in socket 0", X86, 12));
    }

    @Test
    void aMissingOrBinaryFileGivesAnUnknownCpu(@TempDir Path dir) throws IOException {
        Path binary = Files.write(dir.resolve("binary"), new byte[] {-1, 0, -2, ':', -64});
        for (Path file : new Path[] {dir.resolve("missing"), dir, binary}) {
            assertThat(CpuDetector.fromCpuInfo(SystemFiles.lines(file), "", 2))
                    .isEqualTo(new DetectedCpu("unknown", "unknown", OTHER, 2));
        }
    }

    @Test
    void readsTheNamesThatMacOsAndWindowsGive() {
        assertThat(CpuDetector.fromName("Apple M3 Pro\n", "aarch64", 11))
                .isEqualTo(new DetectedCpu("Apple", "Apple M3 Pro", ARM, 11));
        assertThat(CpuDetector.fromName("AMD64 Family 25 Model 33 Stepping 0, AuthenticAMD", "amd64", 2)
                        .vendor())
                .isEqualTo("AMD");
        assertThat(CpuDetector.fromName("Intel64 Family 6 Model 154 Stepping 3, GenuineIntel", "amd64", 2)
                        .vendor())
                .isEqualTo("Intel");
        assertThat(CpuDetector.fromName("ARMv8 (64-bit) Family 8 Model 1, Qualcomm Technologies Inc", "aarch64", 2)
                        .vendor())
                .isEqualTo("Qualcomm");
        assertThat(CpuDetector.fromName("", "aarch64", 2)).isEqualTo(new DetectedCpu("unknown", "unknown", ARM, 2));
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aCommandThatFailsOrIsMissingSaysNothing(@TempDir Path dir) {
        assertThat(CpuDetector.output("sh", "-c", "echo half; exit 1")).isEmpty();
        assertThat(CpuDetector.output(dir.resolve("missing").toString())).isEmpty();
    }

    @Test
    void readsIdLists() {
        assertThat(SystemFiles.idList("0-2,8, 10-11").stream()).containsExactly(0, 1, 2, 8, 10, 11);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "a", "3-1", "-1", "1-", "0,,2", "0-2147483647", "99999999999"})
    void aMalformedIdListIsEmpty(String text) {
        assertThat(SystemFiles.idList(text).stream()).isEmpty();
    }

    @Test
    void theCpuCountIgnoresAThreadsMaskButNotAContainersLimit() {
        BitSet eight = SystemFiles.idList("0-7");
        assertThat(UsableCpus.count(1, SystemFiles.idList("3"), eight)).isEqualTo(8);
        assertThat(UsableCpus.count(2, eight, eight)).isEqualTo(2);
        assertThat(UsableCpus.count(6, new BitSet(), new BitSet())).isEqualTo(6);
    }

    @Test
    void detectsThisMachine() {
        assertThat(Cpu.current().usableCpus()).isEqualTo(Runtime.getRuntime().availableProcessors());
        assertThat(Cpu.current().model()).isNotBlank();
    }
}
