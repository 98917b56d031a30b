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
import java.util.Set;
import org.junit.jupiter.api.Test;

/** A layer knows only those below it, and users see none of the internals. */
class LayersTest {
    private static final JavaClasses CORE = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("io.relaxedpools");

    @Test
    void aLayerKnowsOnlyThoseBelowIt() {
        var algorithms = JavaClass.Predicates.resideInAPackage("io.relaxedpools.internal.*")
                .and(JavaClass.Predicates.resideOutsideOfPackage("io.relaxedpools.internal.store"))
                .and(JavaClass.Predicates.resideOutsideOfPackages("..jit", "..wait", "..executor", "..sizing"));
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
                .definedBy("io.relaxedpools.executor", "io.relaxedpools.internal.executor")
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
