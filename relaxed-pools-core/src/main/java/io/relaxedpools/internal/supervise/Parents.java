package io.relaxedpools.internal.supervise;

import io.relaxedpools.internal.flow.Group;
import io.relaxedpools.internal.supervise.Sightings.Sighting;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Guesses whether tasks wait for their own children: most of them are parked while a task that they have submitted is not
 * done. What a thread is parked for cannot be told. But a socket read or a sleep does not count, and most calls submit nothing.
 *
 * <p>Tasks that hang on some other future while their children still wait look the same, and so make the size grow.
 */
final class Parents {
    private Parents() {}

    static boolean prevail(List<Sighting> running) {
        return 2
                        * running.stream()
                                .filter(seen -> seen.worker().mayAwaitChildAtHome())
                                .count()
                > running.size();
    }

    /** For a group, whose limit matters only if the children are in it, or wait in turn for calls that are. */
    static boolean prevailIn(Group group, Map<Group, List<Sighting>> running) {
        Set<Group> reached = new HashSet<>();
        Deque<Group> open = new ArrayDeque<>(List.of(group));
        while (!open.isEmpty() && !reached.contains(group)) {
            List<Sighting> calls = running.getOrDefault(open.remove(), List.of());
            if (prevail(calls)) {
                calls.stream()
                        .filter(seen -> seen.worker().mayAwaitChildAtHome())
                        .map(seen -> seen.worker().childGroup())
                        .filter(Objects::nonNull)
                        .filter(reached::add)
                        .forEach(open::add);
            }
        }
        return reached.contains(group);
    }
}
