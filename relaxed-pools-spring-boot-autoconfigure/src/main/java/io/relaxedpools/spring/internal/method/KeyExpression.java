package io.relaxedpools.spring.internal.method;

import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.ReflectionHints;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.context.expression.BeanFactoryResolver;
import org.springframework.core.DefaultParameterNameDiscoverer;
import org.springframework.expression.EvaluationException;
import org.springframework.expression.ParseException;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.ast.VariableReference;
import org.springframework.expression.spel.standard.SpelExpression;
import org.springframework.expression.spel.standard.SpelExpressionParser;
import org.springframework.expression.spel.support.StandardEvaluationContext;
import org.springframework.expression.spel.support.StandardTypeLocator;

/** The {@code key} or {@code tenant} of one method's {@code @RelaxedTask}, with the variables and the root that {@code @Cacheable} has. */
final class KeyExpression {
    private static final Set<String> BUILT_IN = Set.of("root", "this");

    private final String attribute;
    private final BeanMethod method;
    private final String methodName;
    /** The positions of the arguments, by each name that they have. */
    private final Map<String, Integer> positions = new HashMap<>();

    private final SpelExpression expression;
    /** Lends its accessors, and so their caches, to the context of each call. */
    private final StandardEvaluationContext shared = new StandardEvaluationContext();

    /** What {@code #root} is. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    public record Root(
            Method method, String methodName, @Nullable Object target, Class<?> targetClass, Object[] args) {}

    /** @param annotated where the annotation stands, whose parameters may have other names than the implementation's */
    KeyExpression(String attribute, String text, BeanMethod method, Method annotated, BeanFactory beans) {
        this.attribute = attribute;
        this.method = method;
        this.methodName = KotlinNames.of(method.method());
        for (int i = 0; i < annotated.getParameterCount(); i++) {
            positions.put("a" + i, i);
            positions.put("p" + i, i);
        }
        addNames(method.method());
        addNames(annotated);
        try {
            expression = new SpelExpressionParser().parseRaw(text);
        } catch (ParseException | IllegalArgumentException | IllegalStateException e) {
            throw method.misuse("the " + attribute + " '" + text + "' is malformed: " + e.getMessage());
        }
        checkVariables(expression.getAST());
        shared.setBeanResolver(new BeanFactoryResolver(beans));
        shared.setTypeLocator(new StandardTypeLocator(method.owner().getClassLoader()));
    }

    static void registerHints(ReflectionHints hints) {
        hints.registerType(Root.class, MemberCategory.INVOKE_PUBLIC_METHODS);
    }

    private void addNames(Method declaration) {
        String[] names = new DefaultParameterNameDiscoverer().getParameterNames(declaration);
        for (int i = 0; names != null && i < names.length; i++) {
            positions.put(names[i], i);
        }
    }

    /** SpEL would take an unknown variable for null, and so fail every call. */
    private void checkVariables(SpelNode node) {
        if (node instanceof VariableReference) {
            String name = node.toStringAST().substring(1);
            if (!positions.containsKey(name) && !BUILT_IN.contains(name)) {
                throw method.misuse("the " + attribute + " '" + expression.getExpressionString() + "' uses #" + name
                        + ", but the parameters are " + new TreeSet<>(positions.keySet())
                        + ". Their own names need the compiler's -parameters");
            }
        }
        for (int i = 0; i < node.getChildCount(); i++) {
            checkVariables(node.getChild(i));
        }
    }

    /** Throws {@link IllegalArgumentException} if this call has no key that can be compared. */
    Object evaluate(MethodInvocation invocation) {
        Object key = evaluateOrNull(invocation);
        if (key == null) {
            throw refuse("is null", null);
        }
        return key;
    }

    @Nullable
    Object evaluateOrNull(MethodInvocation invocation) {
        Object[] arguments = invocation.getArguments();
        Root root = new Root(method.method(), methodName, invocation.getThis(), method.owner(), arguments);
        StandardEvaluationContext context = new StandardEvaluationContext(root) {
            @Override
            public @Nullable Object lookupVariable(String name) {
                Integer position = positions.get(name);
                return position == null ? null : arguments[position];
            }
        };
        shared.applyDelegatesTo(context);
        Object key;
        try {
            key = expression.getValue(context);
        } catch (EvaluationException e) {
            throw refuse("cannot be evaluated: " + e.getMessage(), e);
        }
        if (key != null && key.getClass().isArray()) {
            throw refuse("is an array, which equals no other; use a list, as in {#a, #b}", null);
        }
        return key;
    }

    private IllegalArgumentException refuse(String reason, @Nullable Throwable cause) {
        return new IllegalArgumentException(
                method.name() + " was not submitted: its @RelaxedTask " + attribute + " '"
                        + expression.getExpressionString() + "' " + reason,
                cause);
    }
}
