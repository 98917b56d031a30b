package io.relaxedpools;

import java.util.AbstractCollection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Random;
import java.util.Spliterator;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.function.Predicate;

/** Draws calls from the whole of {@code BlockingQueue} and {@code Collection}, with good and bad arguments. */
final class QueueCalls {
    private static final int KEYS = 5;

    interface Action {
        /** Makes the call, and adds to {@code chosen} each item that the queue was free to choose. */
        Object apply(BlockingQueue<Object> queue, List<Object> chosen) throws InterruptedException;
    }

    /** An action, and whether the caller's interrupt status is to be set first. */
    record Call(String name, boolean interrupted, Action action) {}

    /** Equal to others of its key, yet told apart by its text. With a negative key, {@code equals} throws. */
    private record Item(int key, int serial) {
        @Override
        public boolean equals(Object other) {
            if (key < 0) {
                throw new Planned();
            }
            return other instanceof Item item && item.key == key;
        }

        @Override
        public int hashCode() {
            return key;
        }
    }

    @SuppressWarnings("serial")
    static final class Planned extends RuntimeException {}

    private final Random random;
    private Item latest = new Item(0, 0);

    QueueCalls(long seed) {
        random = new Random(seed);
    }

    /** Draws a call that does not wait for long on a queue in this state. */
    Call next(boolean empty, boolean full) {
        int kind = random.nextInt(20);
        return kind < 9 ? adding(full) : kind < 12 ? taking(empty) : kind < 15 ? removing() : reading();
    }

    private Call adding(boolean full) {
        Item item = itemOrNull();
        List<Object> items = several();
        long timeout = timeout();
        TimeUnit unit = unit();
        return oneOf(
                call("add " + item, (queue, chosen) -> queue.add(item)),
                call("offer " + item, (queue, chosen) -> queue.offer(item)),
                call("timed offer " + item + " " + unit, (queue, chosen) -> queue.offer(item, timeout, unit)),
                new Call("put " + item, full || rarely(), (queue, chosen) -> {
                    queue.put(item);
                    return null;
                }),
                call("addAll " + items, (queue, chosen) -> queue.addAll(items)));
    }

    private Call taking(boolean empty) {
        long timeout = timeout();
        TimeUnit unit = unit();
        int max = oneOf(-1, 0, 1, 3, 1000, Integer.MAX_VALUE);
        int room = random.nextInt(4);
        return oneOf(
                call("poll", (queue, chosen) -> note(queue.poll(), chosen)),
                call("remove", (queue, chosen) -> note(queue.remove(), chosen)),
                call("peek", (queue, chosen) -> note(queue.peek(), chosen)),
                call("element", (queue, chosen) -> note(queue.element(), chosen)),
                call("timed poll " + unit, (queue, chosen) -> note(queue.poll(timeout, unit), chosen)),
                new Call("take", empty || rarely(), (queue, chosen) -> note(queue.take(), chosen)),
                call("drainTo", (queue, chosen) -> queue.drainTo(chosen)),
                call("drainTo " + max, (queue, chosen) -> queue.drainTo(chosen, max)),
                call("drainTo room for " + room, (queue, chosen) -> queue.drainTo(refusingAfter(room, chosen), max)));
    }

    @SuppressWarnings("ModifyingCollectionWithItself")
    private Call removing() {
        Object sought = sought();
        List<Object> items = several();
        int key = random.nextInt(KEYS);
        int tests = random.nextInt(4);
        Predicate<Object> matches = item -> item.hashCode() == key;
        long steps = random.nextLong();
        return oneOf(
                call("remove " + sought, (queue, chosen) -> queue.remove(sought)),
                call("removeAll " + items, (queue, chosen) -> queue.removeAll(items)),
                call("retainAll " + items, (queue, chosen) -> queue.retainAll(items)),
                call("removeIf " + key, (queue, chosen) -> queue.removeIf(matches)),
                call("removeIf failing after " + tests, (queue, chosen) -> removeFailing(queue, matches, tests)),
                call("iterate " + steps, (queue, chosen) -> iterate(queue.iterator(), new Random(steps))),
                call("iterate " + ~steps, (queue, chosen) -> iterate(queue.iterator(), new Random(~steps))),
                oneOf(
                        call("removeAll itself", (queue, chosen) -> queue.removeAll(queue)),
                        call("clear", (queue, chosen) -> {
                            queue.clear();
                            return null;
                        })));
    }

    private Call reading() {
        Object sought = sought();
        List<Object> items = several();
        int length = random.nextInt(6);
        return oneOf(
                call("contains " + sought, (queue, chosen) -> queue.contains(sought)),
                call("containsAll " + items, (queue, chosen) -> queue.containsAll(items)),
                call("toString", (queue, chosen) -> queue.toString()),
                call("toArray " + length, (queue, chosen) -> {
                    Object[] given = new Object[length];
                    Arrays.fill(given, "untouched");
                    Object[] result = queue.toArray(given);
                    return (result == given) + Arrays.toString(result);
                }),
                call("toArray of Item", (queue, chosen) -> Arrays.toString(queue.toArray(Item[]::new))),
                call("toArray of String", (queue, chosen) -> queue.toArray(new String[length]).length),
                call("stream", (queue, chosen) -> queue.stream().toList()),
                call("forEach", (queue, chosen) -> {
                    List<Object> met = new ArrayList<>();
                    queue.forEach(met::add);
                    return met;
                }),
                call("spliterator", (queue, chosen) -> split(queue.spliterator())),
                withItself(),
                withNull());
    }

    @SuppressWarnings({"ModifyingCollectionWithItself", "UndefinedEquals", "SelfEquals", "EqualsIncompatibleType"})
    private Call withItself() {
        return oneOf(
                call("addAll itself", (queue, chosen) -> queue.addAll(queue)),
                call("drainTo itself", (queue, chosen) -> queue.drainTo(queue)),
                call("drainTo itself 0", (queue, chosen) -> queue.drainTo(queue, 0)),
                call("retainAll itself", (queue, chosen) -> queue.retainAll(queue)),
                call("containsAll itself", (queue, chosen) -> queue.containsAll(queue)),
                call("contains itself", (queue, chosen) -> queue.contains(queue)),
                call("remove itself", (queue, chosen) -> queue.remove(queue)),
                call("equals", (queue, chosen) -> List.of(queue.equals(queue), queue.equals(List.copyOf(queue)))),
                call("hashCode", (queue, chosen) -> queue.hashCode() == System.identityHashCode(queue)));
    }

    private Call withNull() {
        return oneOf(
                call("addAll null", (queue, chosen) -> queue.addAll(null)),
                call("drainTo null", (queue, chosen) -> queue.drainTo(null)),
                call("drainTo null 0", (queue, chosen) -> queue.drainTo(null, 0)),
                call("removeAll null", (queue, chosen) -> queue.removeAll(null)),
                call("retainAll null", (queue, chosen) -> queue.retainAll(null)),
                call("removeIf null", (queue, chosen) -> queue.removeIf(null)),
                call("containsAll null", (queue, chosen) -> queue.containsAll(null)),
                call("toArray null", (queue, chosen) -> queue.toArray((Object[]) null)),
                call("toArray null generator", (queue, chosen) -> queue.toArray((IntFunction<Object[]>) null)),
                call("tryAdvance null", (queue, chosen) -> queue.spliterator().tryAdvance(null)),
                call("forEach null", (queue, chosen) -> {
                    queue.forEach(null);
                    return null;
                }));
    }

    /** How many matches a failed call leaves is unspecified, so a second call removes them. All else must stay. */
    private static boolean removeFailing(BlockingQueue<Object> queue, Predicate<Object> matches, int tests) {
        int[] left = {tests};
        try {
            return queue.removeIf(item -> {
                if (left[0]-- == 0) {
                    throw new Planned();
                }
                return matches.test(item);
            });
        } finally {
            queue.removeIf(matches);
        }
    }

    private static List<Object> iterate(Iterator<Object> iterator, Random steps) {
        List<Object> answers = new ArrayList<>();
        for (int i = 0; i < 16; i++) {
            try {
                switch (steps.nextInt(16)) {
                    case 0 -> iterator.forEachRemaining(answers::add);
                    case 1, 2, 3 -> iterator.remove();
                    case 4, 5, 6, 7, 8 -> answers.add(iterator.hasNext());
                    default -> answers.add(iterator.next());
                }
            } catch (NoSuchElementException | IllegalStateException e) {
                answers.add(e.getClass());
            }
        }
        return answers;
    }

    private static List<Object> split(Spliterator<Object> rest) {
        List<Object> answers = new ArrayList<>();
        answers.add(rest.characteristics() & (Spliterator.CONCURRENT | Spliterator.NONNULL | Spliterator.SIZED));
        answers.add(rest.tryAdvance(answers::add));
        Spliterator<Object> prefix = rest.trySplit();
        if (prefix != null) {
            prefix.forEachRemaining(answers::add);
        }
        rest.forEachRemaining(answers::add);
        return answers;
    }

    /** Notes the refused item too. */
    private static Collection<Object> refusingAfter(int room, List<Object> chosen) {
        return new AbstractCollection<>() {
            @Override
            public boolean add(Object item) {
                chosen.add(item);
                if (chosen.size() > room) {
                    throw new Planned();
                }
                return true;
            }

            @Override
            public Iterator<Object> iterator() {
                return chosen.stream().limit(room).iterator();
            }

            @Override
            public int size() {
                return Math.min(room, chosen.size());
            }
        };
    }

    private static Object note(Object item, List<Object> chosen) {
        if (item != null) {
            chosen.add(item);
        }
        return item;
    }

    private Call call(String name, Action action) {
        return new Call(name, rarely(), action);
    }

    /** Often the very same object as the last. */
    private Item itemOrNull() {
        if (random.nextBoolean()) {
            latest = new Item(random.nextInt(KEYS), latest.serial + 1);
        }
        return rarely() ? null : latest;
    }

    private Object sought() {
        return rarely() ? oneOf(null, "of another type", new Item(-1, 0)) : new Item(random.nextInt(KEYS), 0);
    }

    private List<Object> several() {
        List<Object> items = new ArrayList<>();
        for (int left = random.nextInt(8); left > 0; left--) {
            items.add(itemOrNull());
        }
        return items;
    }

    private long timeout() {
        return oneOf(Long.MIN_VALUE, -1L, 0L, 1L);
    }

    private TimeUnit unit() {
        return rarely() ? null : oneOf(TimeUnit.NANOSECONDS, TimeUnit.MICROSECONDS);
    }

    private boolean rarely() {
        return random.nextInt(8) == 0;
    }

    @SafeVarargs
    private <T> T oneOf(T... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
