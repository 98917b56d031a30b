package io.relaxedpools.spring;

import java.lang.invoke.VarHandle;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.context.annotation.ClassPathScanningCandidateComponentProvider;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Declares the reflection that Spring's AOT processing cannot see for itself: mostly fields behind a VarHandle. */
final class NativeImageHints implements RuntimeHintsRegistrar {
    private static final String[] LOCK_FREE_PACKAGES = {"io.relaxedpools.atomic", "io.relaxedpools.internal"};

    @Override
    public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
        hints.reflection().registerTypeIfPresent(classLoader, Decorators.PROPAGATION_LIBRARY, type -> {});
        ReflectionUtils.doWithLocalFields(WorkerThreads.Worker.class, hints.reflection()::registerField);
        // Searched for, not listed, so that a new algorithm needs no change here.
        ClassPathScanningCandidateComponentProvider scanner = new EveryClass();
        scanner.setResourceLoader(new DefaultResourceLoader(classLoader));
        for (String name : LOCK_FREE_PACKAGES) {
            for (BeanDefinition found : scanner.findCandidateComponents(name)) {
                Class<?> type =
                        ClassUtils.resolveClassName(Objects.requireNonNull(found.getBeanClassName()), classLoader);
                Field[] fields = type.getDeclaredFields();
                if (Arrays.stream(fields).anyMatch(field -> field.getType() == VarHandle.class)) {
                    Arrays.stream(fields).forEach(hints.reflection()::registerField);
                }
            }
        }
    }

    private static final class EveryClass extends ClassPathScanningCandidateComponentProvider {
        EveryClass() {
            super(false);
            addIncludeFilter((reader, factory) -> true);
        }

        @Override
        protected boolean isCandidateComponent(AnnotatedBeanDefinition definition) {
            return true;
        }
    }
}
