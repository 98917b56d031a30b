package com.example.comparison.support;

import org.springframework.core.task.TaskDecorator;
import org.springframework.security.concurrent.DelegatingSecurityContextRunnable;

/** Carries the submitter's tenant and security context to the task. */
public final class ContextDecorator implements TaskDecorator {
    @Override
    public Runnable decorate(Runnable task) {
        String tenant = Caller.TENANT.get();
        return new DelegatingSecurityContextRunnable(() -> {
            Caller.TENANT.set(tenant);
            try {
                task.run();
            } finally {
                Caller.TENANT.remove();
            }
        });
    }
}
