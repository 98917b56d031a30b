package io.relaxedpools.spring;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.relaxedpools.internal.spi.Engine;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A layer knows only those below it, and users see none of the internals. */
class LayersTest {
    private static final String ROOT = "io.relaxedpools.spring";
    private static final JavaClasses MODULE = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages(ROOT);

    @Test
    void aLayerKnowsOnlyThoseBelowIt() {
        DescribedPredicate<JavaClass> entry = equivalentTo(RelaxedPoolsAutoConfiguration.class);
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .ensureAllClassesAreContainedInArchitecture()
                .layer("settings")
                .definedBy(ROOT + ".internal.settings")
                .layer("task")
                .definedBy(ROOT + ".internal.task")
                .layer("monitoring")
                .definedBy(ROOT + ".internal.monitoring")
                .layer("api")
                .definedBy(resideInAPackage(ROOT).and(DescribedPredicate.not(entry)))
                .layer("method")
                .definedBy(ROOT + ".internal.method")
                .layer("context")
                .definedBy(ROOT + ".internal.context")
                .layer("entry")
                .definedBy(entry)
                .whereLayer("settings")
                .mayNotAccessAnyLayer()
                .whereLayer("task")
                .mayOnlyAccessLayers("settings")
                .whereLayer("monitoring")
                .mayOnlyAccessLayers("settings", "task")
                .whereLayer("api")
                .mayOnlyAccessLayers("settings", "task")
                .whereLayer("method")
                .mayOnlyAccessLayers("settings", "task", "api")
                .whereLayer("context")
                .mayOnlyAccessLayers("settings", "task", "monitoring", "api", "method")
                .check(MODULE);
    }

    @Test
    void ofTheCoresInsideItSeesOneInterface() {
        assertThat(MODULE.stream()
                        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                        .map(use -> use.getTargetClass().getBaseComponentType())
                        .filter(type -> isInternal(type) && type.getName().startsWith("io.relaxedpools."))
                        .filter(type -> !type.getName().startsWith(ROOT))
                        .map(type -> type.getName().replaceFirst("\\$.*", "")))
                .containsOnly(Engine.class.getName());
    }

    @Test
    void fiveTypesArePublicAndTheirSignaturesMentionNoInternalType() {
        List<JavaClass> exposed = MODULE.stream()
                .filter(type -> !isInternal(type) && type.getModifiers().contains(JavaModifier.PUBLIC))
                .toList();
        assertThat(exposed)
                .extracting(JavaClass::getSimpleName)
                .containsExactlyInAnyOrder(
                        "RelaxedTask",
                        "RelaxedTaskExecutor",
                        "RelaxedPoolBuilder",
                        "RelaxedPoolCustomizer",
                        "RelaxedPoolsAutoConfiguration");
        assertThat(exposed.stream().flatMap(type -> type.getCodeUnits().stream()))
                .filteredOn(unit -> unit.getModifiers().contains(JavaModifier.PUBLIC))
                .isNotEmpty()
                .noneMatch(unit -> unit.getAllInvolvedRawTypes().stream().anyMatch(LayersTest::isInternal));
    }

    private static boolean isInternal(JavaClass type) {
        return type.getPackageName().contains(".internal");
    }
}
