package io.relaxedpools.spring.internal.method;

import io.relaxedpools.spring.RelaxedTask;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import org.springframework.core.BridgeMethodResolver;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;
import org.springframework.util.ClassUtils;

/**
 * A method as one class of bean has it.
 *
 * @param method the implementation, as Spring finds it
 * @param owner the bean's class, or where that has no name of the user's, the type that declares the method
 */
record BeanMethod(Method method, Class<?> owner) {

    static BeanMethod of(Method invoked, @Nullable Class<?> targetClass) {
        Method method = BridgeMethodResolver.getMostSpecificMethod(invoked, targetClass);
        Class<?> declaring = invoked.getDeclaringClass();
        boolean named = targetClass != null
                && declaring.isAssignableFrom(targetClass)
                && !Proxy.isProxyClass(targetClass)
                && !targetClass.isSynthetic()
                && !targetClass.isAnonymousClass();
        return new BeanMethod(method, ClassUtils.getUserClass(targetClass != null && named ? targetClass : declaring));
    }

    String name() {
        String simple = owner.getSimpleName();
        return (simple.isEmpty() ? ClassUtils.getShortName(owner) : simple) + "." + KotlinNames.of(method);
    }

    boolean returnsFuture() {
        return Future.class.isAssignableFrom(method.getReturnType());
    }

    /** Returns whether the return type is one that our executors serve. */
    boolean canBeAsync() {
        Class<?> type = method.getReturnType();
        return type == void.class
                || type == Future.class
                || type == CompletableFuture.class
                || type.getName().equals("kotlin.Unit");
    }

    /** Returns the annotation of the method, or of one that it overrides. */
    MergedAnnotation<RelaxedTask> ownAnnotation() {
        return MergedAnnotations.from(method, SearchStrategy.TYPE_HIERARCHY).get(RelaxedTask.class);
    }

    /** Returns the annotation that applies: the method's own, or else its class's. */
    MergedAnnotation<RelaxedTask> annotation() {
        MergedAnnotation<RelaxedTask> own = ownAnnotation();
        return own.isPresent() ? own : annotationOf(owner);
    }

    static MergedAnnotation<RelaxedTask> annotationOf(Class<?> type) {
        return MergedAnnotations.from(type, SearchStrategy.TYPE_HIERARCHY).get(RelaxedTask.class);
    }

    IllegalStateException misuse(String reason) {
        return new IllegalStateException((annotation().isPresent() ? "@RelaxedTask" : "A group of relaxed.groups")
                + " cannot apply to " + owner.getName() + "." + KotlinNames.of(method) + ": " + reason);
    }
}
