package io.relaxedpools;

import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import java.io.InputStream;
import java.lang.module.ModuleDescriptor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

/** A layer knows only those below it, and users see none of the internals. */
class LayersTest {
    private static final JavaClasses CORE = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("io.relaxedpools");

    /** Each may use only those before it. */
    private static final String[] EXECUTOR = {
        "io.relaxedpools.internal.spi",
        "io.relaxedpools.internal.timer",
        "io.relaxedpools.internal.task",
        "io.relaxedpools.internal.flow",
        "io.relaxedpools.internal.backlog",
        "io.relaxedpools.internal.worker",
        "io.relaxedpools.internal.supervise",
        "io.relaxedpools.executor"
    };

    private static final int LARGEST_CYCLE = 4;

    @Test
    void theExecutorsPackagesDependOneWay() {
        for (int i = 0; i < EXECUTOR.length - 1; i++) {
            ArchRuleDefinition.noClasses()
                    .that()
                    .resideInAPackage(EXECUTOR[i])
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(Arrays.copyOfRange(EXECUTOR, i + 1, EXECUTOR.length))
                    .check(CORE);
        }
    }

    @Test
    void noMoreThanAFewClassesDependOnEachOther() {
        Map<String, Set<String>> uses = new TreeMap<>();
        for (JavaClass type : CORE) {
            type.getDirectDependenciesFromSelf().stream()
                    // A type may list or make its own subclasses.
                    .filter(use -> !type.getAllSubclasses().contains(use.getTargetClass()))
                    .forEach(use -> uses.computeIfAbsent(fileOf(type), any -> new TreeSet<>())
                            .add(fileOf(use.getTargetClass().getBaseComponentType())));
        }
        // The released method calibrate() leads from the description of the policies to their implementations.
        uses.get("io.relaxedpools.atomic.ContentionProfile").remove("io.relaxedpools.atomic.Calibration");
        Map<String, Set<String>> reached = new TreeMap<>();
        uses.keySet().forEach(file -> reached.put(file, reachedFrom(file, uses)));
        Set<List<String>> cycles = new HashSet<>();
        reached.forEach((file, others) -> cycles.add(others.stream()
                .filter(other -> reached.getOrDefault(other, Set.of()).contains(file))
                .toList()));
        assertThat(cycles).anyMatch(cycle -> cycle.size() > 1).noneMatch(cycle -> cycle.size() > LARGEST_CYCLE);
    }

    private static String fileOf(JavaClass type) {
        return type.getName().replaceFirst("\\$.*", "");
    }

    private static Set<String> reachedFrom(String start, Map<String, Set<String>> uses) {
        Set<String> reached = new TreeSet<>(Set.of(start));
        Deque<String> open = new ArrayDeque<>(reached);
        while (!open.isEmpty()) {
            uses.getOrDefault(open.pop(), Set.of()).stream()
                    .filter(reached::add)
                    .forEach(open::push);
        }
        return reached;
    }

    @Test
    void aLayerKnowsOnlyThoseBelowIt() {
        var algorithms = JavaClass.Predicates.resideInAPackage("io.relaxedpools.internal.*")
                .and(JavaClass.Predicates.resideOutsideOfPackage("io.relaxedpools.internal.store"))
                .and(JavaClass.Predicates.resideOutsideOfPackages("..jit", "..wait", "..sizing"))
                .and(JavaClass.Predicates.resideOutsideOfPackages(EXECUTOR));
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .ensureAllClassesAreContainedInArchitecture()
                .layer("cpu")
                .definedBy("io.relaxedpools.cpu..", "io.relaxedpools.internal.jit")
                .layer("wait")
                .definedBy("io.relaxedpools.internal.wait")
                .layer("atomic")
                .definedBy("io.relaxedpools.atomic..")
                .layer("store")
                .definedBy("io.relaxedpools.internal.store")
                .layer("algorithms")
                .definedBy(algorithms)
                .layer("shared")
                .definedBy("io.relaxedpools.internal")
                .layer("pools")
                .definedBy("io.relaxedpools")
                .layer("sizing")
                .definedBy("io.relaxedpools.internal.sizing")
                .layer("executor")
                .definedBy(EXECUTOR)
                .whereLayer("cpu")
                .mayNotAccessAnyLayer()
                .whereLayer("sizing")
                .mayNotAccessAnyLayer()
                .whereLayer("wait")
                .mayOnlyAccessLayers("cpu")
                .whereLayer("atomic")
                .mayOnlyAccessLayers("cpu", "wait")
                .whereLayer("store")
                .mayOnlyAccessLayers("cpu", "wait", "atomic")
                .whereLayer("algorithms")
                .mayOnlyAccessLayers("cpu", "wait", "atomic", "store")
                .whereLayer("shared")
                .mayOnlyAccessLayers("cpu", "wait", "atomic", "store")
                .whereLayer("pools")
                .mayOnlyAccessLayers("cpu", "wait", "atomic", "store", "algorithms", "shared")
                .whereLayer("executor")
                .mayOnlyAccessLayers("cpu", "wait", "atomic", "store", "shared", "pools", "sizing")
                .check(CORE);
        slices().matching("io.relaxedpools.internal.(*)")
                .should()
                .beFreeOfCycles()
                .check(CORE);
    }

    @Test
    void theModuleExportsNoInternalPackage() throws Exception {
        try (InputStream descriptor = Files.newInputStream(Path.of("target/classes/module-info.class"))) {
            assertThat(ModuleDescriptor.read(descriptor).exports())
                    .filteredOn(export -> !export.targets().equals(Set.of("io.relaxedpools.spring")))
                    .extracting(ModuleDescriptor.Exports::source)
                    .containsExactlyInAnyOrder(
                            "io.relaxedpools",
                            "io.relaxedpools.atomic",
                            "io.relaxedpools.cpu",
                            "io.relaxedpools.executor");
        }
    }

    @Test
    void noPublicSignatureMentionsAnInternalType() {
        assertThat(CORE.stream()
                        .filter(type -> !isInternal(type) && type.getModifiers().contains(JavaModifier.PUBLIC))
                        .flatMap(type -> type.getCodeUnits().stream())
                        .filter(unit -> unit.getModifiers().contains(JavaModifier.PUBLIC))
                        .toList())
                .isNotEmpty()
                .noneMatch(unit -> isInternal(unit.getRawReturnType())
                        || unit.getRawParameterTypes().stream().anyMatch(LayersTest::isInternal));
    }

    private static boolean isInternal(JavaClass type) {
        return type.getPackageName().contains(".internal");
    }

    @Test
    void nothingUsesUnsafe() {
        ArchRuleDefinition.noClasses()
                .should()
                .dependOnClassesThat()
                .haveSimpleName("Unsafe")
                .check(CORE);
    }
}
