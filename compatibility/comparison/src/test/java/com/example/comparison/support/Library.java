package com.example.comparison.support;

import java.util.regex.Pattern;

/** A library that is always on the class path, but auto-configured only for the applications that ask for it. */
public enum Library {
    /** Its auto-configuration comes early, and pulls Boot's task configuration ahead of other starters. */
    MVC("Tomcat|\\.(tomcat|servlet|webmvc)\\."),
    WEBFLUX("\\.(netty|reactive|webflux)\\."),
    HTTP_CLIENTS("\\.client\\.|\\.restclient\\."),
    GRAPHQL("\\.graphql\\."),
    SECURITY("\\.security\\."),
    JDBC("\\.(jdbc|sql|transaction)\\."),
    JPA("\\.(jpa|hibernate|data|dao|persistence)\\."),
    BATCH("\\.batch\\."),
    TRACING("\\.tracing\\."),
    CLOUD("\\.cloud\\."),
    ACME("^net\\.acme\\.Acme"),
    LATE_ACME("^net\\.acme\\.LateAcme");

    private final Pattern classNames;

    Library(String classNames) {
        this.classNames = Pattern.compile(classNames);
    }

    boolean owns(String autoConfiguration) {
        return classNames.matcher(autoConfiguration).find();
    }
}
