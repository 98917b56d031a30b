package io.relaxedpools.spring.internal.context;

import static org.springframework.aot.hint.ExecutableMode.INVOKE;

import io.relaxedpools.spring.internal.method.DatabaseSupport;
import io.relaxedpools.spring.internal.method.SpringAsync;
import io.relaxedpools.spring.internal.method.StopSupport;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.aot.hint.TypeReference;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.FieldVisitor;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.asm.Type;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.util.ClassUtils;

/** Declares the reflection that Spring's AOT processing cannot see for itself: mostly fields behind a VarHandle. */
public final class NativeImageHints implements RuntimeHintsRegistrar {

    @Override
    public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
        for (String optional : List.of(
                TaskDecorators.PROPAGATION_LIBRARY,
                StopSupport.TRANSACTIONS,
                DatabaseSupport.HIKARI,
                "com.sun.jna.Native",
                "com.sun.jna.platform.linux.ErrNo")) {
            hints.reflection().registerTypeIfPresent(classLoader, optional, type -> {});
        }
        hints.reflection()
                .registerTypeIfPresent(
                        classLoader, "net.openhft.affinity.Affinity", MemberCategory.INVOKE_PUBLIC_METHODS);
        for (String manager : List.of("jpa.JpaTransactionManager", "jpa.hibernate.HibernateTransactionManager")) {
            hints.reflection()
                    .registerTypeIfPresent(
                            classLoader,
                            "org.springframework.orm." + manager,
                            type -> type.withMethod("getDataSource", List.of(), INVOKE));
        }
        registerVirtualThreads(hints);
        SpringAsync.registerHints(hints.reflection());
        hints.proxies().registerJdkProxy(ConfigurableListableBeanFactory.class);
        for (Class<?> type : List.of(
                BeanFactory.class,
                ListableBeanFactory.class,
                ConfigurableBeanFactory.class,
                ConfigurableListableBeanFactory.class)) {
            hints.reflection().registerType(type, MemberCategory.INVOKE_PUBLIC_METHODS);
        }
        try {
            registerHandleOwners(hints, classLoader);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** By name, since the Java that runs AOT processing may be older than the one that builds the image. */
    private static void registerVirtualThreads(RuntimeHints hints) {
        hints.reflection().registerType(Thread.class, type -> type.withMethod("ofVirtual", List.of(), INVOKE));
        hints.reflection()
                .registerType(
                        TypeReference.of("java.lang.Thread$Builder"),
                        type -> type.withMethod("name", TypeReference.listOf(String.class, long.class), INVOKE)
                                .withMethod(
                                        "inheritInheritableThreadLocals", TypeReference.listOf(boolean.class), INVOKE)
                                .withMethod("factory", List.of(), INVOKE));
    }

    /**
     * Searches, so that a new class needs no change here. A handle is kept by the class that has its field. Class files
     * are read before any is loaded, since some need libraries that the application may lack.
     */
    private static void registerHandleOwners(RuntimeHints hints, @Nullable ClassLoader classLoader) throws IOException {
        for (Resource file : new PathMatchingResourcePatternResolver(classLoader)
                .getResources("classpath*:io/relaxedpools/**/*.class")) {
            try (InputStream bytes = file.getInputStream()) {
                ClassReader reader = new ClassReader(bytes);
                HandleFinder finder = new HandleFinder();
                reader.accept(finder, ClassReader.SKIP_CODE);
                if (finder.found) {
                    String name = ClassUtils.convertResourcePathToClassName(reader.getClassName());
                    Arrays.stream(ClassUtils.resolveClassName(name, classLoader).getDeclaredFields())
                            .forEach(hints.reflection()::registerField);
                }
            }
        }
    }

    private static final class HandleFinder extends ClassVisitor {
        private boolean found;

        HandleFinder() {
            super(SpringAsmInfo.ASM_VERSION);
        }

        @Override
        public @Nullable FieldVisitor visitField(
                int access, String name, String descriptor, @Nullable String signature, @Nullable Object value) {
            found |= descriptor.equals(Type.getDescriptor(VarHandle.class))
                    || descriptor.equals(Type.getDescriptor(AtomicLongFieldUpdater.class));
            return null;
        }
    }
}
