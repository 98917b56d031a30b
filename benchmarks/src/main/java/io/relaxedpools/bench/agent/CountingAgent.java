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
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Counts synchronization in our library, in {@code java.util.concurrent} and in jboss-threads alike, so the product
 * needs no switch for it and the peers are counted by the same rule.
 */
public final class CountingAgent implements ClassFileTransformer {
    /** The option that counts only the stack's failed CASes, and so leaves a successful one at full speed. */
    public static final String STACK_FAILURES = "stack-failures";

    private final boolean stackFailuresOnly;
    private final Rewriter rewriter;

    private CountingAgent(boolean stackFailuresOnly) {
        this.stackFailuresOnly = stackFailuresOnly;
        rewriter = new Rewriter(stackFailuresOnly);
    }

    public static void premain(@Nullable String option, Instrumentation instrumentation)
            throws IOException, UnmodifiableClassException {
        instrumentation.appendToBootstrapClassLoaderSearch(tallyJar());
        Tally.requireAgent();
        CountingAgent agent = new CountingAgent(STACK_FAILURES.equals(option));
        // Classes that load during a transformation are not transformed, so let the rewriter load its own now.
        agent.rewriter.rewrite(Rewriter.bytesOf("java/util/concurrent/FutureTask"));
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

    private static JarFile tallyJar() throws IOException {
        Path jar = Files.createTempFile("tally", ".jar");
        jar.toFile().deleteOnExit();
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
            out.putNextEntry(new JarEntry(Rewriter.TALLY + ".class"));
            out.write(Rewriter.bytesOf(Rewriter.TALLY));
        }
        return new JarFile(jar.toFile());
    }

    private boolean covers(String name) {
        if (stackFailuresOnly) {
            return name.equals("io/relaxedpools/atomic/TreiberStack");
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
            return rewriter.rewrite(original);
        } catch (RuntimeException | LinkageError e) {
            // The JVM would ignore the exception and run the class uncounted, which would flatter its contender.
            System.err.println("Cannot count in " + name + ": " + e);
            Runtime.getRuntime().halt(1);
            throw e;
        }
    }
}
