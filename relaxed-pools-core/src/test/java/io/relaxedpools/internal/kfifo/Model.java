package io.relaxedpools.internal.kfifo;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A state of the sequential k-FIFO specification. It allows several outcomes, so a step takes the observed result and
 * returns the states that explain it: none if the result is wrong.
 *
 * @param waiting the items, oldest first
 * @param history every value ever added
 */
record Model(int k, List<Entry> waiting, List<Integer> history) {

    /** An item, how many were added before it, and how many more may overtake it. */
    record Entry(int value, int ordinal, int patience) {}

    static Model empty(int k) {
        return new Model(k, List.of(), List.of());
    }

    Model setK(int newK) {
        return new Model(newK, waiting, history);
    }

    Model add(int value) {
        return new Model(k, with(waiting, new Entry(value, history.size(), k - 1)), with(history, value));
    }

    /** A ring of one segment a cell is full when the next item starts a segment whose cell still holds an item. */
    Stream<Model> offerToRing(int value, int cells, boolean accepted) {
        int segment = history.size() / k;
        boolean full = history.size() % k == 0 && waiting.stream().anyMatch(e -> e.ordinal / k == segment - cells);
        return full == accepted ? Stream.empty() : Stream.of(accepted ? add(value) : this);
    }

    Stream<Model> isEmpty(boolean answer) {
        return answer == waiting.isEmpty() ? Stream.of(this) : Stream.empty();
    }

    Stream<Model> poll(Integer value) {
        if (value == null) {
            return isEmpty(true);
        }
        return placesOf(value)
                .filter(place -> waiting.subList(0, place).stream().allMatch(older -> older.patience > 0))
                .mapToObj(place -> without(place, 1));
    }

    /** A walk is weakly consistent, so it may miss a value whose additions come and go around it. */
    Stream<Model> remove(int value, boolean found) {
        if (found) {
            return placesOf(value).mapToObj(place -> without(place, 0));
        }
        boolean mayMiss = placesOf(value).findAny().isEmpty() || Collections.frequency(history, value) > 1;
        return mayMiss ? Stream.of(this) : Stream.empty();
    }

    private IntStream placesOf(int value) {
        return IntStream.range(0, waiting.size()).filter(place -> waiting.get(place).value == value);
    }

    private Model without(int place, int overtakes) {
        List<Entry> rest = new ArrayList<>(waiting);
        rest.remove(place);
        rest.subList(0, place).replaceAll(e -> new Entry(e.value, e.ordinal, e.patience - overtakes));
        return new Model(k, rest, history);
    }

    private static <T> List<T> with(List<T> list, T last) {
        List<T> longer = new ArrayList<>(list);
        longer.add(last);
        return longer;
    }
}
