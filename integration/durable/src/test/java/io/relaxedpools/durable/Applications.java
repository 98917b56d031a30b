package io.relaxedpools.durable;

import java.util.stream.Collectors;
import org.springframework.boot.Banner;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.annotation.ImportCandidates;

/** Keeps apart the two recipes, which share a class path. */
public final class Applications {
    private Applications() {}

    /** An application that reads {@code recipe}.yaml, without the auto-configurations whose names match {@code foreign}. */
    public static SpringApplicationBuilder of(Class<?> source, String recipe, String foreign) {
        String excluded = ImportCandidates.load(AutoConfiguration.class, null).getCandidates().stream()
                .filter(name -> name.matches(foreign))
                .collect(Collectors.joining(","));
        return new SpringApplicationBuilder(source)
                .bannerMode(Banner.Mode.OFF)
                .properties("spring.config.name=" + recipe, "spring.autoconfigure.exclude=" + excluded);
    }
}
