package io.relaxedpools.spring;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Runs on a copy of Spring in which one of the members that we reflect on has another name. */
@ExtendWith(OutputCaptureExtension.class)
class RenamedSpringTest {
    @ParameterizedTest
    @ValueSource(strings = {"advisor", "determineAsyncExecutor", "handleError"})
    void itCostsOneWarningAndOnlyRelaxedTaskStopsStartUp(String member, CapturedOutput output) throws Exception {
        ClassLoader loader = new Renaming(member);
        ClassLoader before = Thread.currentThread().getContextClassLoader();
        Thread.currentThread().setContextClassLoader(loader);
        try {
            Callable<?> runs = (Callable<?>)
                    loader.loadClass(Runs.class.getName()).getConstructor().newInstance();
            assertThat(runs.call().toString())
                    .matches("\\[relaxed-\\d+, task-\\d+, .*Mailer.send: this version of Spring.*" + member + ".*]");
        } finally {
            Thread.currentThread().setContextClassLoader(before);
        }
        assertThat(output.getAll().lines().filter(line -> line.contains("have no meters of their own")))
                .as("one for each of the three applications")
                .hasSize(3);
    }

    public static final class Runs implements Callable<List<String>> {
        @Override
        public List<String> call() {
            List<String> seen = new ArrayList<>();
            Apps.APP.run(context -> seen.add(Apps.asyncThread(context)));
            Apps.APP
                    .withPropertyValues("relaxed.pool.enabled=false")
                    .withBean(WayBackTest.Mailer.class)
                    .run(context -> seen.add(Apps.asyncThread(context)));
            Apps.APP
                    .withBean(WayBackTest.Mailer.class)
                    .run(context -> seen.add(context.getStartupFailure().getMessage()));
            return seen;
        }
    }

    private static final class Renaming extends ClassLoader {
        private final String member;

        Renaming(String member) {
            super(RenamedSpringTest.class.getClassLoader());
            this.member = member;
        }

        @Override
        protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            boolean spring = name.startsWith("org.springframework.");
            if (!spring && !name.startsWith("io.relaxedpools.spring.")) {
                return super.loadClass(name, resolve);
            }
            Class<?> loaded = findLoadedClass(name);
            if (loaded != null) {
                return loaded;
            }
            try (InputStream file = getResourceAsStream(name.replace('.', '/') + ".class")) {
                if (file == null) {
                    throw new ClassNotFoundException(name);
                }
                // A name stands in the constant pool after its length, so one of the same length can take its place.
                String bytes = new String(file.readAllBytes(), ISO_8859_1);
                String length = "\1\0" + (char) member.length();
                String renamed = spring ? bytes.replace(length + member, length + "x" + member.substring(1)) : bytes;
                return defineClass(name, renamed.getBytes(ISO_8859_1), 0, renamed.length());
            } catch (IOException e) {
                throw new ClassNotFoundException(name, e);
            }
        }
    }
}
