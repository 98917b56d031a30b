package io.relaxedpools.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jna.Native;
import io.relaxedpools.Algorithm;
import io.relaxedpools.PoolSpec;
import io.relaxedpools.RelaxedPool;
import io.relaxedpools.cpu.Affinity;
import io.relaxedpools.executor.RelaxedExecutor;
import java.io.File;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Native code is loaded only on request, and its failure costs one warning. Each case needs a new JVM. */
@EnabledOnOs(value = OS.LINUX, architectures = "amd64")
class NativeCodeTest {
    private static final String CLASS_PATH = System.getProperty("java.class.path");
    private static final String FULL_FENCES = "SALSA uses full fences: ";
    private static final String UNPINNED = "Workers run unpinned: ";

    @TempDir
    Path dir;

    /** Builds a queue and an executor of each algorithm with the named options, and passes an item through them. */
    public static final class Program {
        private Program() {}

        public static void main(String[] args) throws Exception {
            String options = args[0];
            for (Algorithm algorithm : Algorithm.values()) {
                if (algorithm == Algorithm.SALSA && options.contains("no-salsa")) {
                    continue;
                }
                PoolSpec plain = PoolSpec.of(algorithm);
                PoolSpec spec = options.contains("membarrier") ? plain.withMembarrier() : plain;
                RelaxedPool<String> queue = RelaxedPool.create(spec);
                try (RelaxedExecutor executor = RelaxedExecutor.builder(spec)
                        .affinity(options.contains("pinning") ? Affinity.CORES : Affinity.NONE)
                        .build()) {
                    executor.submit(() -> queue.add("works")).get();
                    System.out.println(algorithm + " " + queue.take() + " with "
                            + executor.stats().fenceMode());
                }
            }
        }
    }

    private static String run(String classPath, String options, String... jvmOptions) throws Exception {
        List<String> jvm = new ArrayList<>(List.of(jvmOptions));
        jvm.addAll(List.of("-XX:TieredStopAtLevel=1", "--enable-native-access=ALL-UNNAMED", "-Duser.language=en"));
        ChildJvm.Outcome outcome = ChildJvm.start(List.of(), jvm, classPath, Program.class, options)
                .await(Duration.ofMinutes(2));
        assertThat(outcome.status()).as(outcome.output()).isZero();
        assertThat(outcome.output()).contains("WORK_STEALING works");
        return outcome.output();
    }

    private static List<String> warnings(String output) {
        return output.lines().filter(line -> line.startsWith("WARNING")).toList();
    }

    private static void assertOneWarning(String output, String... parts) {
        assertThat(warnings(output)).singleElement().asString().contains(parts);
        assertThat(output).contains("SALSA works with FULL").doesNotContain("\tat ");
    }

    private static String without(String jar) {
        return Arrays.stream(CLASS_PATH.split(File.pathSeparator, -1))
                .filter(entry -> !new File(entry).getName().matches(jar + "-\\d.*"))
                .collect(Collectors.joining(File.pathSeparator));
    }

    /** Returns the option that makes JNA load a copy of its native library with another version number. */
    private String mismatchedLibrary() throws Exception {
        try (InputStream in = Native.class.getResourceAsStream("linux-x86-64/libjnidispatch.so")) {
            String library = new String(in.readAllBytes(), ISO_8859_1);
            String older = library.replaceAll("\0\\d(\\.\\d\\.\\d+\0)", "\0" + "1$1");
            assertThat(older.equals(library)).as("the library is unchanged").isFalse();
            Files.writeString(dir.resolve("libjnidispatch.so"), older, ISO_8859_1);
        }
        return "-Djna.boot.library.path=" + dir;
    }

    @ParameterizedTest
    @ValueSource(strings = {"defaults", "membarrier no-salsa"})
    void unlessItIsNeededNoNativeLibraryIsLoadedAndNoProcessStarted(String options) throws Exception {
        String output = run(CLASS_PATH, options, "-verbose:class");
        assertThat(output).contains(PoolSpec.class.getName()).doesNotContain("with MEMBARRIER");
        assertThat(output).doesNotContain("com.sun.jna.", "net.openhft.", "java.lang.ProcessBuilder");
        assertThat(warnings(output)).isEmpty();
    }

    @Test
    void noProcessIsStartedOnMacOsEither() throws Exception {
        String output = run(CLASS_PATH, "defaults", "-verbose:class", "-Dos.name=Mac OS X");
        assertThat(output).contains(PoolSpec.class.getName()).doesNotContain("java.lang.ProcessBuilder");
    }

    @Test
    void onRequestBothLoadWithoutAWarning() throws Exception {
        String output = run(CLASS_PATH, "membarrier pinning", "-verbose:class");
        assertThat(output).contains("SALSA works with MEMBARRIER", "com.sun.jna.", "net.openhft.");
        assertThat(warnings(output)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"membarrier," + FULL_FENCES, "pinning," + UNPINNED})
    void aMismatchedNativeLibraryCostsOneWarning(String option, String warning) throws Exception {
        assertOneWarning(run(CLASS_PATH, option, mismatchedLibrary()), warning, "incompatible JNA native library");
    }

    @Test
    void theSecondOptionToMeetAMismatchedLibraryNamesTheCauseToo() throws Exception {
        assertThat(warnings(run(CLASS_PATH, "membarrier pinning", mismatchedLibrary())))
                .hasSize(2)
                .allMatch(warning -> warning.contains("incompatible JNA native library"));
    }

    @ParameterizedTest
    @CsvSource({"membarrier," + FULL_FENCES, "pinning," + UNPINNED})
    void aNativeLibraryThatCannotBeUnpackedCostsOneWarning(String option, String warning) throws Exception {
        String notADirectory = "-Djna.tmpdir=" + Files.createFile(dir.resolve("file"));
        assertOneWarning(run(CLASS_PATH, option, notADirectory), warning, "UnsatisfiedLinkError");
    }

    @ParameterizedTest
    @CsvSource({"jna,membarrier," + FULL_FENCES, "jna,pinning," + UNPINNED, "jna-platform,pinning," + UNPINNED})
    void aMissingJarCostsOneWarning(String jar, String option, String warning) throws Exception {
        assertOneWarning(run(without(jar), option), warning, ":" + jar + " is not on the class path");
    }

    @Test
    void aSystemWithoutMembarrierCostsOneWarning() throws Exception {
        assertOneWarning(run(CLASS_PATH, "membarrier", "-Dos.name=Plan9"), FULL_FENCES, "not supported on Plan9");
    }
}
