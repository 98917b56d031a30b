package io.relaxedpools.spring.internal.method;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.AnnotationUtils;

/**
 * Undoes the mangling of names by Kotlin's compiler, with no need of a Kotlin library. A function with a value class in
 * its signature gets a hash, as in {@code send-PuIyFNw}, and an {@code internal} one then gets its module, as in
 * {@code send$shop}. A name may also be written like that, so a suffix goes only if the class's metadata has the rest.
 */
final class KotlinNames {
    /** Five bytes in URL-safe Base64, which leave the last two bits empty. */
    private static final Pattern HASH = Pattern.compile("-[\\w-]{6}[AEIMQUYcgkosw048]$");

    private static final Pattern NOT_IN_SUFFIX = Pattern.compile("[^\\p{L}\\d]");
    /** The one module that the metadata does not name. */
    private static final String DEFAULT_MODULE = "main";

    private KotlinNames() {}

    /** Returns the name that the method has in its source code. */
    static String of(Method method) {
        String compiled = method.getName();
        if (compiled.indexOf('-') < 0 && compiled.indexOf('$') < 0) {
            return compiled;
        }
        String written = find(compiled, method.getDeclaringClass());
        return written == null ? compiled : written;
    }

    /** Looks in the supertypes too: a class's metadata lacks what it inherits, even if it has a method for that. */
    private static @Nullable String find(String compiled, Class<?> type) {
        List<String> strings = metadataOf(type);
        if (strings.contains(compiled)) {
            String bare = HASH.matcher(withoutModule(compiled, strings)).replaceFirst("");
            return strings.contains(bare) ? bare : compiled;
        }
        List<Class<?>> supertypes = new ArrayList<>(List.of(type.getInterfaces()));
        if (type.getSuperclass() != null) {
            supertypes.add(type.getSuperclass());
        }
        for (Class<?> supertype : supertypes) {
            String written = find(compiled, supertype);
            if (written != null) {
                return written;
            }
        }
        return null;
    }

    private static String withoutModule(String compiled, List<String> strings) {
        int dollar = compiled.lastIndexOf('$');
        if (dollar < 0) {
            return compiled;
        }
        String suffix = compiled.substring(dollar + 1);
        boolean isModule = suffix.equals(DEFAULT_MODULE)
                || strings.stream()
                        .anyMatch(text ->
                                NOT_IN_SUFFIX.matcher(text).replaceAll("_").equals(suffix));
        return isModule ? compiled.substring(0, dollar) : compiled;
    }

    /** Returns the written and compiled names of what a Kotlin class declares, and its module; for Java, nothing. */
    private static List<String> metadataOf(Class<?> type) {
        for (Annotation annotation : type.getDeclaredAnnotations()) {
            if (annotation.annotationType().getName().equals("kotlin.Metadata")
                    && AnnotationUtils.getValue(annotation, "d2") instanceof String[] strings) {
                return List.of(strings);
            }
        }
        return List.of();
    }
}
