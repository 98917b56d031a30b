package io.relaxedpools.kotlin

import io.relaxedpools.spring.RelaxedTask
import io.relaxedpools.spring.RelaxedTaskExecutor
import java.util.concurrent.CompletableFuture
import kotlinx.coroutines.asCoroutineDispatcher
import kotlinx.coroutines.runBlocking
import org.assertj.core.api.Assertions.assertThat
import org.assertj.core.api.Assertions.assertThatIllegalArgumentException
import org.junit.jupiter.api.Test
import org.springframework.beans.factory.getBean
import org.springframework.scheduling.annotation.Async
import org.springframework.stereotype.Component

/** Which of Kotlin's classes and functions can be `@Async`, and what a key sees of their parameters. */
class FunctionsTest {
    /** Collects what keys evaluate to. */
    class Seen {
        val keys = mutableListOf<Any>()

        fun key(key: Any): Any = key.also(keys::add)
    }

    data class Order(val shop: String)

    @Component
    class Keyed {
        @Async @RelaxedTask(key = "@seen.key(#order.shop)") fun byProperty(order: Order): Reply = thread()

        @Async @RelaxedTask(key = "@seen.key(#customer)") fun byValue(customer: Customer): Reply = thread()

        @Async @RelaxedTask(key = "#customer.id") fun intoValue(customer: Customer): Reply = thread()

        @Async
        @RelaxedTask(key = "'all'")
        fun withoutResult(reply: Reply) {
            reply.complete(Thread.currentThread().name)
        }
    }

    @Component
    class Suspending {
        @Async suspend fun send() {}
    }

    @Component
    class SuspendingWithOptions {
        @Async @RelaxedTask(timeout = "1s") suspend fun send() {}
    }

    /** The compiler's plugin opens a class for an annotation on the class, not for one on a function. */
    class FinalClass {
        @Async fun send(): Reply = thread()
    }

    open class FinalFunction {
        @Async fun send(): Reply = thread()
    }

    private val keyed = app(Keyed::class.java).withBean("seen", Seen::class.java)

    @Test
    fun `a key has parameter names without a compiler flag, and a value class's underlying value`() {
        assertThat(Keyed::class.java.getMethod("byProperty", Order::class.java).parameters[0].isNamePresent).isFalse()
        keyed.run { context ->
            val bean = context.getBean<Keyed>()
            assertThat(bean.byProperty(Order("shop-3")).await()).startsWith("relaxed-")
            assertThat(bean.byValue(Customer("17")).await()).startsWith("relaxed-")
            assertThat(context.getBean<Seen>().keys).containsExactly("shop-3", "17")
            assertThatIllegalArgumentException()
                .isThrownBy { bean.intoValue(Customer("17")) }
                .withMessageStartingWith("Keyed.intoValue was not submitted")
        }
    }

    @Test
    fun `a function may return Unit`() {
        keyed.run { context ->
            val reply = CompletableFuture<String>()
            context.getBean<Keyed>().withoutResult(reply)
            assertThat(reply.await()).startsWith("relaxed-")
        }
    }

    @Test
    fun `Spring refuses the call of a suspend function`() {
        app(Suspending::class.java).run { context ->
            assertThatIllegalArgumentException()
                .isThrownBy { runBlocking { context.getBean<Suspending>().send() } }
                .withMessageContaining("Invalid return type for async method")
        }
    }

    @Test
    fun `options on a suspend function stop start-up`() {
        app(SuspendingWithOptions::class.java).run { context ->
            assertThat(context.startupFailure).hasMessageContaining("SuspendingWithOptions.send: it must return")
        }
    }

    @Test
    fun `the executor dispatches coroutines`() {
        app().run { context ->
            val dispatcher = context.getBean<RelaxedTaskExecutor>().asCoroutineDispatcher()
            assertThat(runBlocking(dispatcher) { Thread.currentThread().name }).startsWith("relaxed-")
        }
    }

    @Test
    fun `a final class stops start-up`() {
        app(FinalClass::class.java).run { context ->
            assertThat(context.startupFailure).rootCause().hasMessageContaining("Cannot subclass final class")
        }
    }

    @Test
    fun `a final function runs in its caller`() {
        app(FinalFunction::class.java).run { context ->
            assertThat(context.getBean<FinalFunction>().send().await()).isEqualTo(Thread.currentThread().name)
        }
    }
}
