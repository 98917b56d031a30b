package com.example.comparison.jpa;

import com.example.comparison.support.App;
import com.example.comparison.support.Library;
import com.example.comparison.support.Probe;
import jakarta.persistence.EntityManagerFactory;
import java.util.stream.Stream;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.context.annotation.Bean;
import org.springframework.orm.jpa.JpaVendorAdapter;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;

/** Has Boot look for entities and repositories in this package, and reports where Hibernate starts. */
@AutoConfigurationPackage
class Database {
    static App app(Class<?>... beans) {
        return App.of(Stream.concat(Stream.of(Database.class), Stream.of(beans)).toArray(Class<?>[]::new))
                .with(Library.JDBC, Library.JPA);
    }

    @Bean
    JpaVendorAdapter vendorAdapter(Probe probe) {
        return new HibernateJpaVendorAdapter() {
            @Override
            public void postProcessEntityManagerFactory(EntityManagerFactory factory) {
                probe.record();
            }
        };
    }
}
