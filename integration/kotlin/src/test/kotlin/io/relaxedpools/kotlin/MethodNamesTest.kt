package io.relaxedpools.kotlin

import io.micrometer.core.instrument.MeterRegistry
import io.relaxedpools.spring.RelaxedTask
import java.util.concurrent.CompletableFuture
import java.util.concurrent.CountDownLatch
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.extension.ExtendWith
import org.springframework.beans.factory.getBean
import org.springframework.boot.test.system.CapturedOutput
import org.springframework.boot.test.system.OutputCaptureExtension
import org.springframework.context.ApplicationContext
import org.springframework.scheduling.annotation.Async

/** Meters, groups and messages name a function as its source does. */
@ExtendWith(OutputCaptureExtension::class)
class MethodNamesTest {
    @JvmInline value class Pending(val reply: Reply)

    interface Defaults {
        @Async fun fromInterface(customer: Customer): Reply = thread()
    }

    @Async
    class Base {
        internal fun fromSuperclass(customer: Customer): Reply = thread()
    }

    @Async
    class Work : Base(), Defaults {
        fun byValue(customer: Customer): Reply = thread()

        fun byValue(count: UInt): Reply = thread()

        fun valueResult(): Pending = Pending(thread())

        internal fun inModule(): Reply = thread()

        internal fun both(customer: Customer): Reply = thread()

        fun withDefault(customer: Customer = Customer("anyone")): Reply = thread()
    }

    /** Each name begins with that of another function, so that only the suffix tells it from a mangled one. */
    @Async
    class Written {
        fun send(): Reply = thread()

        fun `send-receipt`(): Reply = thread()

        fun `send$copy`(): Reply = thread()

        fun `mail-reports`(): Reply = thread()

        internal fun `send$draft`(customer: Customer): Reply = thread()
    }

    @Async
    class Hanging {
        fun byValue(customer: Customer): Reply = hang()

        internal fun inModule(): Reply = hang()

        private fun hang(): Reply {
            CountDownLatch(1).await()
            return CompletableFuture()
        }
    }

    @Async
    class Mistaken {
        @RelaxedTask(timeout = "soon") internal fun send(customer: Customer) {}
    }

    private fun tags(context: ApplicationContext): List<String?> =
        context.getBean<MeterRegistry>().get("relaxed.task.completed").meters().map { it.id.getTag("method") }

    @Test
    fun `the compiler mangles these functions`() {
        assertThat(Work::class.java.methods.map { it.name })
            .doesNotContain(
                "byValue",
                "valueResult",
                "inModule",
                "both",
                "withDefault",
                "fromInterface",
                "fromSuperclass",
            )
    }

    @Test
    fun `a tag has neither a hash nor a module`() {
        app(Work::class.java).run { context ->
            val work = context.getBean<Work>()
            val customer = Customer("17")
            val replies =
                listOf(
                    work.byValue(customer),
                    work.byValue(1u),
                    work.valueResult().reply,
                    work.inModule(),
                    work.both(customer),
                    work.withDefault(),
                    work.fromInterface(customer),
                    work.fromSuperclass(customer),
                )
            replies.forEach { assertThat(it.await()).startsWith("relaxed-") }
            assertThat(tags(context))
                .containsExactlyInAnyOrder(
                    "Work.byValue",
                    "Work.valueResult",
                    "Work.inModule",
                    "Work.both",
                    "Work.withDefault",
                    "Work.fromInterface",
                    "Work.fromSuperclass",
                )
        }
    }

    @Test
    fun `a dash or a dollar that was written stays`() {
        app(Written::class.java).run { context ->
            with(context.getBean<Written>()) {
                listOf(send(), `send-receipt`(), `send$copy`(), `mail-reports`(), `send$draft`(Customer("17")))
                    .forEach { it.await() }
            }
            assertThat(tags(context))
                .containsExactlyInAnyOrder(
                    "Written.send",
                    "Written.send-receipt",
                    "Written.send\$copy",
                    "Written.mail-reports",
                    "Written.send\$draft",
                )
        }
    }

    @Test
    fun `a group lists a function by its written name`(log: CapturedOutput) {
        app(Hanging::class.java)
            .withPropertyValues(
                "relaxed.groups.brief.methods=Hanging.byValue,Hanging.inModule",
                "relaxed.groups.brief.run-timeout=50ms",
            )
            .run { context ->
                val hanging = context.getBean<Hanging>()
                mapOf("byValue" to hanging.byValue(Customer("17")), "inModule" to hanging.inModule()).forEach {
                    assertThat(it.value)
                        .failsWithin(PATIENCE)
                        .withThrowableThat()
                        .withMessageContaining("Hanging.${it.key} timed out")
                }
                assertThat(log.all).doesNotContain("matches no @Async method")
            }
    }

    @Test
    fun `an error at start-up has the written name`() {
        app(Mistaken::class.java).run { context ->
            assertThat(context.startupFailure).hasMessageContaining("Mistaken.send: the timeout")
        }
    }
}
