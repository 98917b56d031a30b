package io.relaxedpools.kotlin

import io.micrometer.core.instrument.simple.SimpleMeterRegistry
import io.relaxedpools.spring.RelaxedPoolsAutoConfiguration
import java.time.Duration
import java.util.concurrent.CompletableFuture
import java.util.concurrent.TimeUnit
import org.springframework.boot.autoconfigure.AutoConfigurations
import org.springframework.boot.autoconfigure.task.TaskExecutionAutoConfiguration
import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration
import org.springframework.boot.test.context.runner.ApplicationContextRunner
import org.springframework.context.annotation.Configuration
import org.springframework.scheduling.annotation.EnableAsync

typealias Reply = CompletableFuture<String>

@JvmInline value class Customer(val id: String)

@Configuration(proxyBeanMethods = false) @EnableAsync(proxyTargetClass = true) class AsyncApp

val PATIENCE: Duration = Duration.ofSeconds(60)

fun app(vararg beans: Class<*>): ApplicationContextRunner =
    ApplicationContextRunner()
        .withConfiguration(
            AutoConfigurations.of(
                TaskExecutionAutoConfiguration::class.java,
                MetricsAutoConfiguration::class.java,
                RelaxedPoolsAutoConfiguration::class.java,
            )
        )
        .withUserConfiguration(AsyncApp::class.java, SimpleMeterRegistry::class.java, *beans)

/** A finished future of the name of the calling thread. */
fun thread(): Reply = CompletableFuture.completedFuture(Thread.currentThread().name)

fun Reply.await(): String = get(PATIENCE.seconds, TimeUnit.SECONDS)
