package io.relaxedpools.internal.script;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The calls of one run, and the relaxed specification that they must be linearizable to: a queue whose items are each
 * overtaken a bounded number of times. Lincheck's own verifier needs a specification with only one right answer.
 */
final class History {

    enum Kind {
        ADD,
        POLL,
        REMOVE,
        FOUND_EMPTY,
        FOUND_NOT_EMPTY,
        WALK,
        ATTACH_OR_DETACH
    }

    private record Call(Kind kind, List<Integer> items, int start, int end) {}

    private record Waiting(int item, int overtaken) {}

    private record State(long done, List<Waiting> queue) {}

    private final List<Call> calls = new ArrayList<>();
    private final int maxOvertakers;
    private int clock;
    private RuntimeException thrown;

    History(int maxOvertakers) {
        this.maxOvertakers = maxOvertakers;
    }

    int begin() {
        return clock++;
    }

    void end(int start, Kind kind, Integer... items) {
        calls.add(new Call(kind, List.of(items), start, clock++));
    }

    void threw(RuntimeException e) {
        thrown = e;
    }

    void verify() {
        if (thrown != null) {
            throw new AssertionError("a call threw", thrown);
        }
        if (calls.size() >= Long.SIZE) {
            throw new IllegalArgumentException("too many calls to verify: " + calls.size());
        }
        if (!canFinish(new State(0, List.of()), new HashSet<>())) {
            throw new AssertionError("not linearizable: " + calls);
        }
    }

    private boolean canFinish(State state, Set<State> tried) {
        if (!tried.add(state)) {
            return false;
        }
        int firstEnd = Integer.MAX_VALUE;
        for (int i = 0; i < calls.size(); i++) { // in the order of their ends
            Call call = calls.get(i);
            if ((state.done >> i & 1) == 0 && call.start < firstEnd) {
                firstEnd = Math.min(firstEnd, call.end);
                for (List<Waiting> queue : outcomes(call, state.queue)) {
                    if (canFinish(new State(state.done | 1L << i, queue), tried)) {
                        return true;
                    }
                }
            }
        }
        return firstEnd == Integer.MAX_VALUE;
    }

    /** Returns the queues that the call may leave behind: none if it cannot happen now. */
    private List<List<Waiting>> outcomes(Call call, List<Waiting> queue) {
        return switch (call.kind) {
            case ADD -> {
                List<Waiting> longer = new ArrayList<>(queue);
                longer.add(new Waiting(call.items.get(0), 0));
                yield List.of(longer);
            }
            case POLL, REMOVE -> waysToTake(call, queue);
            case FOUND_EMPTY -> queue.isEmpty() ? List.of(queue) : List.of();
            case FOUND_NOT_EMPTY -> !queue.isEmpty() || overlapsAnother(call) ? List.of(queue) : List.of();
            case ATTACH_OR_DETACH -> List.of(queue);
            case WALK -> isWeaklyConsistent(call) ? List.of(queue) : List.of();
        };
    }

    private List<List<Waiting>> waysToTake(Call call, List<Waiting> queue) {
        int cost = call.kind == Kind.POLL && maxOvertakers != ScriptedCheck.ANY_ORDER ? 1 : 0;
        List<List<Waiting>> ways = new ArrayList<>();
        List<Waiting> passed = new ArrayList<>();
        for (int i = 0; i < queue.size(); i++) {
            Waiting waiting = queue.get(i);
            if (waiting.item == call.items.get(0)) {
                List<Waiting> rest = new ArrayList<>(passed);
                rest.addAll(queue.subList(i + 1, queue.size()));
                ways.add(rest);
            }
            if (waiting.overtaken + cost > maxOvertakers) {
                break;
            }
            passed.add(new Waiting(waiting.item, waiting.overtaken + cost));
        }
        return ways;
    }

    private boolean overlapsAnother(Call call) {
        return calls.stream()
                .anyMatch(other -> other.start != call.start && other.start < call.end && call.start < other.end);
    }

    /** A walk meets every addition that stays throughout, and none that was not there at some time. */
    private boolean isWeaklyConsistent(Call walk) {
        for (int item = 0; item <= 9; item++) {
            int least = 0;
            int most = 0;
            for (Call call : calls) {
                int change = call.kind == Kind.ADD ? 1 : -1;
                if (call.kind != Kind.WALK && call.items.contains(item)) {
                    boolean before = call.end < walk.start;
                    boolean during = !before && call.start < walk.end;
                    least += before || (during && change < 0) ? change : 0;
                    most += before || (during && change > 0) ? change : 0;
                }
            }
            int met = Collections.frequency(walk.items, item);
            if (met < least || met > most) {
                return false;
            }
        }
        return true;
    }
}
