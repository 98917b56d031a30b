package io.relaxedpools.bench.agent;

import java.io.IOException;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Counts or simulates synchronization in our library, in {@code java.util.concurrent} and in the peers alike, so the
 * product needs no switch for it and all contenders come under one rule.
 */
public final class Agent implements ClassFileTransformer {
    /** The option that counts only the stack's failed CASes, and so leaves a successful one at full speed. */
    public static final String STACK_FAILURES = "stack-failures";
    /** The option that passes every access to the {@link Probe}. */
    public static final String SIMULATE = "simulate";

    private final String option;
    private final UnaryOperator<byte[]> rewriter;

    private Agent(String option) {
        this.option = option;
        rewriter = option.equals(SIMULATE)
                ? new ProbeRewriter()::rewrite
                : new Rewriter(option.equals(STACK_FAILURES))::rewrite;
    }

    public static void premain(@Nullable String option, Instrumentation instrumentation)
            throws IOException, ClassNotFoundException, UnmodifiableClassException {
        String hooks = SIMULATE.equals(option) ? ProbeRewriter.PROBE : Rewriter.TALLY;
        instrumentation.appendToBootstrapClassLoaderSearch(jarOf(hooks));
        Class.forName(hooks.replace('/', '.'), true, null);
        Agent agent = new Agent(option == null ? "" : option);
        // Classes that load during a transformation are not transformed, so let the rewriter load its own now.
        var unused = agent.rewriter.apply(ClassFiles.bytesOf("java/util/concurrent/ForkJoinPool"));
        instrumentation.addTransformer(agent, true);
        List<Class<?>> loaded = new ArrayList<>();
        for (Class<?> type : instrumentation.getAllLoadedClasses()) {
            if (instrumentation.isModifiableClass(type)
                    && agent.covers(type.getName().replace('.', '/'))) {
                loaded.add(type);
            }
        }
        instrumentation.retransformClasses(loaded.toArray(new Class<?>[0]));
    }

    private static JarFile jarOf(String name) throws IOException {
        Path jar = Files.createTempFile("hooks", ".jar");
        jar.toFile().deleteOnExit();
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
            out.putNextEntry(new JarEntry(name + ".class"));
            out.write(ClassFiles.bytesOf(name));
        }
        return new JarFile(jar.toFile());
    }

    private boolean covers(String name) {
        if (option.equals(STACK_FAILURES)) {
            return name.equals("io/relaxedpools/atomic/TreiberStack");
        }
        if (option.equals(SIMULATE)) {
            // The JVM loads and links classes through this map, which would make no two runs alike.
            if (name.startsWith("java/util/concurrent/ConcurrentHashMap")) {
                return false;
            }
            if (name.startsWith(ProbeRewriter.VAR_HANDLES) || name.startsWith("org/jctools/")) {
                return true;
            }
        }
        return name.startsWith("java/util/concurrent/")
                || name.startsWith("org/jboss/threads/")
                || (name.startsWith("io/relaxedpools/") && !name.startsWith("io/relaxedpools/bench/"));
    }

    @Override
    public byte @Nullable [] transform(
            @Nullable ClassLoader loader,
            @Nullable String name,
            @Nullable Class<?> redefined,
            @Nullable ProtectionDomain domain,
            byte[] original) {
        if (name == null || !covers(name)) {
            return null;
        }
        try {
            return rewriter.apply(original);
        } catch (RuntimeException | LinkageError e) {
            // The JVM would ignore the exception and run the class unchanged, which would flatter its contender.
            System.err.println("Cannot rewrite " + name + ": " + e);
            Runtime.getRuntime().halt(1);
            throw e;
        }
    }
}
