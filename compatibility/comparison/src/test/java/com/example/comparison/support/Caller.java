package com.example.comparison.support;

import java.util.function.Supplier;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;

/** The context of a thread: a tenant in a thread-local variable, and Spring Security's user. */
public record Caller(String tenant, String user) {
    public static final Caller NOBODY = new Caller("no tenant", "no user");
    public static final Caller ALICE = new Caller("north", "alice");
    public static final Caller BOB = new Caller("south", "bob");

    static final ThreadLocal<String> TENANT = ThreadLocal.withInitial(NOBODY::tenant);

    static Caller current() {
        Authentication authentication = SecurityContextHolder.getContext().getAuthentication();
        return new Caller(TENANT.get(), authentication == null ? NOBODY.user() : authentication.getName());
    }

    /** Does the work on this thread, in this context. */
    public <T> T calls(Supplier<T> work) {
        TENANT.set(tenant);
        SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken(user, ""));
        try {
            return work.get();
        } finally {
            TENANT.remove();
            SecurityContextHolder.clearContext();
        }
    }
}
