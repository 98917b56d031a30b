package io.relaxedpools.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Gives the calls of an {@code @Async} method a group, a tenant, an order by key, or a timeout. With no attribute it still
 * makes {@code cancel(true)} on the returned future interrupt the method.
 *
 * <pre>
 * &#64;Async
 * &#64;RelaxedTask(key = "#order.customer", timeout = "5s")
 * CompletableFuture&lt;Receipt&gt; book(Order order) { ... }
 * </pre>
 *
 * <p>A call that has timed out, or been cancelled with an interrupt, commits no further transaction and starts no further
 * attempt of {@code @Retryable}. A commit that has begun is not interrupted, and advice around the method can still
 * commit its record of the failure.
 *
 * <p>On a class or an interface it applies to each {@code @Async} method that has no such annotation of its own.
 * Start-up fails if an attribute is malformed, if the method is not {@code @Async}, or if its executor is a pool other
 * than a {@link RelaxedTaskExecutor}. With {@code relaxed.pool.enabled=false}, without {@code @EnableAsync}, or on an
 * executor that runs calls in place, the annotation does nothing, and a warning says so.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface RelaxedTask {

    /**
     * The name of a group under {@code relaxed.groups}, whose weight and limits the calls share. A group that lists the
     * method there wins over this. Empty means none, or under {@code fair} one of the method's own.
     */
    String group() default "";

    /**
     * An expression as for {@link #key}. Calls whose values differ share the worker time of the method's group equally. A
     * method without a group gets one of its own. Calls whose value is null count as one tenant.
     */
    String tenant() default "";

    /**
     * A SpEL expression, as in {@code @Cacheable}, for the key that {@link RelaxedTaskExecutor#forKey} takes. Calls with
     * equal keys on one executor run one at a time and in order, whichever their methods. A call whose key is null or an
     * array throws {@link IllegalArgumentException}. Empty means no order.
     *
     * <p>Arguments are {@code #name}, {@code #p0} or {@code #a0}. The root has {@code methodName}, {@code method},
     * {@code target}, {@code targetClass} and {@code args}.
     */
    String key() default "";

    /**
     * The time that a call has from its submission, such as {@code 500ms} or {@code ${mail.timeout}}. After it, a
     * waiting call never runs and a running one is interrupted. A {@link java.util.concurrent.TimeoutException} then
     * fails the future, or for a void method goes to the {@code AsyncUncaughtExceptionHandler}. Under a backlog, a call
     * that has too little time left ends so earlier, in favour of one that has enough. Empty means no limit.
     *
     * <p>A call that times out while it runs counts as a failure of the pool, also for its sizing. One that times out
     * while it waits does not, and what a {@code TaskDecorator} wrapped around it is dropped with it. A pending future
     * that the method has returned is cancelled. A submitter that is blocked at capacity goes on waiting for the block
     * timeout; its call then ends as timed out, though it is counted as rejected.
     *
     * <p>Only a transaction of a Spring transaction manager is kept from committing. Statements in auto-commit stay,
     * and a {@code RetryTemplate} or a loop in the method has to end at the interrupt by itself.
     */
    String timeout() default "";

    /** As {@link #timeout}, but from the start of the method. Beside that, whichever runs out first ends the call. */
    String runTimeout() default "";
}
