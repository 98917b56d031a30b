package io.relaxedpools.spring.internal.method;

import io.relaxedpools.spring.internal.task.Databases;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.util.ClassUtils;

/** Puts a {@link ConnectionListener} into each transaction manager, if the application has HikariCP. */
public final class DatabaseSupport implements BeanPostProcessor {
    public static final String HIKARI = "com.zaxxer.hikari.HikariDataSource";

    private static final ClassLoader LOADER = DatabaseSupport.class.getClassLoader();
    private static final boolean APPLIES =
            ClassUtils.isPresent(StopSupport.TRANSACTIONS, LOADER) && ClassUtils.isPresent(HIKARI, LOADER);

    private final Databases databases;

    public DatabaseSupport(Databases databases) {
        this.databases = databases;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (APPLIES) {
            ConnectionListener.addTo(bean, name, databases);
        }
        return bean;
    }
}
