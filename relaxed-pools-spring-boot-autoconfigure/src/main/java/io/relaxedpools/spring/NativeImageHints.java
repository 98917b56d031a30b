package io.relaxedpools.spring;

import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.util.ReflectionUtils;

/** Declares the reflection that Spring's AOT processing cannot see for itself. */
final class NativeImageHints implements RuntimeHintsRegistrar {

    @Override
    public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
        ReflectionUtils.doWithLocalFields(WorkerThreads.Worker.class, hints.reflection()::registerField);
        hints.reflection().registerTypeIfPresent(classLoader, Decorators.PROPAGATION_LIBRARY, type -> {});
    }
}
