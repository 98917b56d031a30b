package io.relaxedpools.atomic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.testing.SerializableTester;
import io.relaxedpools.atomic.ContentionPolicy.Kind;
import io.relaxedpools.cpu.Cpu;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BinaryOperator;
import java.util.function.LongBinaryOperator;
import java.util.function.LongUnaryOperator;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ManagedAtomicsTest {

    private static ContentionPolicy policy(Kind kind) {
        return ContentionProfile.named("generic").policy(kind);
    }

    @ParameterizedTest
    @EnumSource
    void everyMethodOfTheJdksAtomicsIsThereAndAnswersTheSame(Kind kind) throws Exception {
        compare(new AtomicReference<>(), new ManagedReference<>(null, Racers.twitchy(kind)));
        compare(new AtomicLong(), new ManagedLong(0, Racers.twitchy(kind)));
    }

    private static void compare(Object jdk, Object managed) throws Exception {
        Random random = new Random(1);
        List<Method> methods = Arrays.stream(jdk.getClass().getDeclaredMethods())
                .filter(method -> Modifier.isPublic(method.getModifiers()))
                .sorted(Comparator.comparing(Method::toString))
                .toList();
        for (int round = 0; round < 50; round++) {
            for (Method method : methods) {
                Class<?>[] types = method.getParameterTypes();
                Object[] arguments =
                        Arrays.stream(types).map(type -> argument(type, random)).toArray();
                // The JDK's weak CAS may fail for no reason.
                Method model =
                        method.getName().startsWith("weak") ? jdk.getClass().getMethod("compareAndSet", types) : method;

                assertThat(managed.getClass().getMethod(method.getName(), types).invoke(managed, arguments))
                        .as(method.getName())
                        .isEqualTo(model.invoke(jdk, arguments));
                assertThat(managed).as("after " + method.getName()).hasToString(jdk.toString());
            }
        }
    }

    private static Object argument(Class<?> type, Random random) {
        if (type == long.class) {
            return new long[] {0, 1, Long.MAX_VALUE}[random.nextInt(3)];
        } else if (type == LongUnaryOperator.class) {
            return (LongUnaryOperator) x -> 1 - x;
        } else if (type == LongBinaryOperator.class) {
            return (LongBinaryOperator) (x, y) -> x - 2 * y;
        } else if (type == UnaryOperator.class) {
            return (UnaryOperator<Object>) x -> x + "!";
        } else if (type == BinaryOperator.class) {
            return (BinaryOperator<Object>) (x, y) -> x + "," + y;
        }
        // Equal lists that are not the same tell == from equals.
        return new Object[] {null, "a", Arrays.asList(1)}[random.nextInt(3)];
    }

    @Test
    void aLostRaceInARetryLoopIsFollowedByThePolicysPause() {
        assumeTrue(Cpu.current().usableCpus() > 1);
        Duration pause = Duration.ofMillis(20);
        ManagedLong number = new ManagedLong(0, ContentionPolicy.constant(pause));
        ManagedReference<String> text = new ManagedReference<>("", ContentionPolicy.constant(pause));
        long start = System.nanoTime();

        assertThat(number.updateAndGet(x -> {
                    number.set(7);
                    return x + 1;
                }))
                .isEqualTo(8);
        assertThat(text.getAndAccumulate("b", (x, y) -> {
                    text.set("a");
                    return x + y;
                }))
                .isEqualTo("a");
        assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(2 * pause.toNanos());
    }

    @ParameterizedTest
    @EnumSource
    void noUpdateAndNoItemIsLostAmongMoreThreadsThanStripes(Kind kind) throws Exception {
        int threads = 24;
        int each = 5_000;
        ManagedLong number = new ManagedLong(0, policy(kind));
        ManagedReference<Integer> boxed = new ManagedReference<>(0, policy(kind));
        TreiberStack<Integer> stack = new TreiberStack<>(policy(kind));
        AtomicIntegerArray popped = new AtomicIntegerArray(threads * each);
        AtomicBoolean twice = new AtomicBoolean();
        Racers.race(threads, thread -> {
            for (int i = 0; i < each; i++) {
                stack.push((int) number.getAndIncrement());
                boxed.updateAndGet(x -> x + 1);
                if (popped.getAndIncrement(stack.pop()) != 0) {
                    twice.set(true);
                }
            }
        });

        assertThat(number.read()).isEqualTo(boxed.read().longValue()).isEqualTo((long) threads * each);
        assertThat(twice).isFalse();
        assertThat(stack.isEmpty()).isTrue();
    }

    @ParameterizedTest
    @EnumSource
    void aSerializedCopyKeepsItsValueAndPolicy(Kind kind) {
        ManagedLong number = SerializableTester.reserialize(new ManagedLong(4, policy(kind)));
        ManagedReference<String> text = SerializableTester.reserialize(new ManagedReference<>("a", policy(kind)));

        assertThat(number.incrementAndGet()).isEqualTo(5);
        assertThat(text.updateAndGet(x -> x + "b")).isEqualTo("ab");
        assertThat(List.of(number.policy(), text.policy())).containsOnly(policy(kind));
    }

    @Test
    void theDefaultsAreThoseOfTheJdkUnderTheAutomaticPolicy() {
        assertThat(new ManagedLong().get()).isZero();
        assertThat(new ManagedReference<>().get()).isNull();
        assertThat(List.of(new ManagedLong().policy(), new ManagedReference<>().policy()))
                .containsOnly(ContentionPolicy.auto());
        assertThatNullPointerException()
                .isThrownBy(() -> new ManagedLong(0, null))
                .withMessage("policy");
    }

    @Test
    void theStackRefusesNullAndAnEmptyPop() {
        TreiberStack<String> stack = new TreiberStack<>();

        assertThatNullPointerException().isThrownBy(() -> stack.push(null));
        assertThatThrownBy(stack::pop).isInstanceOf(NoSuchElementException.class);
    }
}
