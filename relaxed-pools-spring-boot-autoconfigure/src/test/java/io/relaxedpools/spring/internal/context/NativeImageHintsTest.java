package io.relaxedpools.spring.internal.context;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaField;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.VarHandle;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.springframework.aop.framework.AbstractAdvisingBeanPostProcessor;
import org.springframework.aop.interceptor.AsyncExecutionAspectSupport;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.predicate.RuntimeHintsPredicates;
import org.springframework.util.ReflectionUtils;

/** Asks each live handle what it points at, which is not how the hints are found. */
class NativeImageHintsTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("io.relaxedpools");

    private final RuntimeHints hints = new RuntimeHints();

    NativeImageHintsTest() {
        new NativeImageHints().registerHints(hints, getClass().getClassLoader());
    }

    @Test
    void everyFieldBehindAHandleHasAHint() {
        List<Field> targets = constants(VarHandle.class).stream()
                .filter(handle -> !handle.coordinateTypes().get(0).isArray())
                .map(handle -> ReflectionUtils.findField(
                        handle.coordinateTypes().get(0),
                        handle.describeConstable().orElseThrow().constantName()))
                .toList();
        assertThat(targets)
                .extracting(field -> field.getDeclaringClass().getSimpleName())
                .contains("SpscQueue", "ManagedLong", "Worker");
        assertThat(targets)
                .allMatch(field ->
                        RuntimeHintsPredicates.reflection().onField(field).test(hints));
    }

    @Test
    void theFieldBehindTheOneUpdaterHasAHint() throws ClassNotFoundException {
        assertThat(constants(MethodHandle.class)).isEmpty();
        assertThat(constants(AtomicLongFieldUpdater.class)).hasSize(1);
        Field value = ReflectionUtils.findField(Class.forName("io.relaxedpools.internal.store.PaddedLong"), "value");
        assertThat(hints).matches(RuntimeHintsPredicates.reflection().onField(value));
    }

    @Test
    void noOtherClassLooksMembersUpByName() {
        Set<String> lookups = Set.of("forName", "getMethod", "getDeclaredMethod", "getDeclaredField", "newUpdater");
        assertThat(PRODUCT.stream()
                        .flatMap(type -> type.getMethodCallsFromSelf().stream())
                        .filter(call -> call.getTargetOwner().getPackageName().startsWith("java."))
                        .filter(call -> lookups.contains(call.getName()))
                        .map(call -> call.getOriginOwner().getSimpleName()))
                .containsOnly("NativeMasks", "NativeAccess", "PaddedLong", "SpringAsync", "VirtualWorkers");
        assertThat(hints)
                .matches(RuntimeHintsPredicates.reflection()
                        .onMethod(net.openhft.affinity.Affinity.class, "getAffinity"));
    }

    @Test
    void theMembersOfSpringsAsyncSupportThatWeReachHaveHints() {
        var reflection = RuntimeHintsPredicates.reflection();
        assertThat(hints)
                .matches(reflection.onField(AbstractAdvisingBeanPostProcessor.class, "advisor"))
                .matches(reflection
                        .onMethod(AsyncExecutionAspectSupport.class, "determineAsyncExecutor")
                        .invoke())
                .matches(reflection
                        .onMethod(AsyncExecutionAspectSupport.class, "handleError")
                        .invoke());
    }

    @Test
    @EnabledForJreRange(min = JRE.JAVA_21)
    void theMethodsThatMakeVirtualThreadsHaveHints() throws ReflectiveOperationException {
        Class<?> builder = Class.forName("java.lang.Thread$Builder");
        assertThat(List.of(
                        Thread.class.getMethod("ofVirtual"),
                        builder.getMethod("name", String.class, long.class),
                        builder.getMethod("inheritInheritableThreadLocals", boolean.class),
                        builder.getMethod("factory")))
                .allMatch(method -> RuntimeHintsPredicates.reflection()
                        .onMethod(method)
                        .invoke()
                        .test(hints));
    }

    private static <T> List<T> constants(Class<T> kind) {
        return PRODUCT.stream()
                .flatMap(type -> type.getFields().stream())
                .filter(field -> field.getRawType().isEquivalentTo(kind))
                .map(JavaField::reflect)
                .map(field -> {
                    field.setAccessible(true);
                    return kind.cast(ReflectionUtils.getField(field, null));
                })
                .toList();
    }
}
