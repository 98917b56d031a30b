package io.relaxedpools.internal.cafe;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One immutable value of the paper's GT: the trees that consumers search, oldest first. These are {@code prev},
 * {@code cur}, the way back, and then the list from the last of those on.
 *
 * <p>The way back is empty unless GT has been moved back. It stands in for the links of passed trees, which are cut.
 * Every move makes a new object, so comparing references tells whether GT has moved.
 */
final class GetTrees<E> {
    final @Nullable TreeContainer<E> prev;
    final TreeContainer<E> cur;
    /** It {@link #leadsTo} every tree with this id or a higher one. */
    final long leadsToAllFrom;

    private final TreeContainer<E> first;
    private final List<TreeContainer<E>> wayBack;

    GetTrees(TreeContainer<E> only) {
        this(null, only, List.of());
    }

    GetTrees(TreeContainer<E> prev, TreeContainer<E> cur) {
        this(prev, cur, List.of());
    }

    private GetTrees(@Nullable TreeContainer<E> prev, TreeContainer<E> cur, List<TreeContainer<E>> wayBack) {
        this.prev = prev;
        this.cur = cur;
        this.wayBack = wayBack;
        this.first = prev != null ? prev : cur;
        this.leadsToAllFrom = (wayBack.isEmpty() ? cur : wayBack.get(wayBack.size() - 1)).id;
    }

    TreeContainer<E> first() {
        return first;
    }

    /**
     * Returns the next tree to search after any given one: null at the end of the list, and the tree itself if GT has
     * moved on and cut its link.
     */
    @Nullable
    TreeContainer<E> after(TreeContainer<E> tree) {
        if (tree.id < cur.id) {
            return prev != null && tree.id < prev.id ? prev : cur;
        }
        for (int i = 0; i < wayBack.size(); i++) {
            if (tree.id < wayBack.get(i).id) {
                return wayBack.get(i);
            }
        }
        return tree.next();
    }

    /** Returns whether the tree is {@code cur} or is searched after it, so that one more advance cannot drop it. */
    boolean leadsTo(TreeContainer<E> tree) {
        return tree.id >= leadsToAllFrom || tree == cur || wayBack.contains(tree);
    }

    /** Drops {@code prev} and makes {@code next}, the tree after {@code cur}, current. */
    GetTrees<E> advancedTo(TreeContainer<E> next) {
        GetTrees<E> prepared = next.arrival;
        // Cleared before the CAS, so whoever has read a later value of GT cannot install this one again.
        next.arrival = null;
        return prepared != null && prepared.prev == cur && wayBack.isEmpty()
                ? prepared
                : new GetTrees<>(cur, next, wayBack.isEmpty() ? wayBack : withoutFirst(wayBack));
    }

    /** Adds a tree that this value does not lead to, and starts again from the oldest. */
    GetTrees<E> movedBackTo(TreeContainer<E> late) {
        List<TreeContainer<E>> trees = new ArrayList<>();
        if (prev != null && prev != late) {
            trees.add(prev);
        }
        trees.add(cur);
        trees.addAll(wayBack);
        int position = 0;
        while (trees.get(position).id < late.id) {
            position++;
        }
        trees.add(position, late);
        return new GetTrees<>(null, trees.get(0), withoutFirst(trees));
    }

    private static <T> List<T> withoutFirst(List<T> list) {
        return List.copyOf(list.subList(1, list.size()));
    }
}
