package io.relaxedpools.spring.internal.monitoring;

import java.util.Set;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.Show;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/** Who sees the values of keys and tenants, set as for Actuator's {@code env} endpoint. */
record ValueAccess(Show show, Set<String> roles) {
    private static final String PREFIX = "management.endpoint.relaxedpools.";

    static ValueAccess of(Environment environment) {
        Binder binder = Binder.get(environment);
        return new ValueAccess(
                binder.bind(PREFIX + "show-values", Show.class).orElseGet(() -> Show.NEVER),
                binder.bind(PREFIX + "roles", Bindable.setOf(String.class)).orElseGet(Set::of));
    }

    boolean allows(SecurityContext reader) {
        return show.isShown(reader, roles);
    }
}
