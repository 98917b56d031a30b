package com.example.comparison.support;

import java.util.EnumSet;
import java.util.Set;
import org.springframework.boot.autoconfigure.AutoConfigurationImportFilter;
import org.springframework.boot.autoconfigure.AutoConfigurationMetadata;
import org.springframework.context.EnvironmentAware;
import org.springframework.core.env.Environment;

/** Leaves out the auto-configurations of each {@link Library} that {@code comparison.libraries} does not list. */
public final class LibraryFilter implements AutoConfigurationImportFilter, EnvironmentAware {
    private final Set<Library> off = EnumSet.allOf(Library.class);

    @Override
    public void setEnvironment(Environment environment) {
        for (Library library : environment.getProperty("comparison.libraries", Library[].class, new Library[0])) {
            off.remove(library);
        }
    }

    @Override
    public boolean[] match(String[] classNames, AutoConfigurationMetadata metadata) {
        boolean[] kept = new boolean[classNames.length];
        for (int i = 0; i < kept.length; i++) {
            // Null stands for a class that an earlier filter left out.
            String name = classNames[i];
            kept[i] = name == null || off.stream().noneMatch(library -> library.owns(name));
        }
        return kept;
    }
}
