package io.relaxedpools.internal.script;

import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import io.relaxedpools.internal.script.History.Kind;
import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;
import io.relaxedpools.internal.store.Taker;
import io.relaxedpools.internal.store.Tally;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.LongAdder;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Validate;
import org.jetbrains.lincheck.datastructures.verifier.EpsilonVerifier;

/**
 * Has Lincheck explore the interleavings of scripts on a store, with its obstruction-freedom check, and holds each run
 * to {@link History}'s specification. A subclass supplies the store.
 *
 * <p>A scenario reads {@code "set-up: thread | thread"}. In a script, a digit adds that number (always the same
 * object), {@code p} polls, {@code e} asks isEmpty, {@code r} removes a cursor's first item and {@code R} its second,
 * {@code w} walks a cursor to the end, {@code a} attaches and {@code d} detaches. A subclass may add letters. After
 * every run the store's size is checked and it is drained.
 */
public abstract class ScriptedCheck {

    /** The order bound of a store that has none. */
    public static final int ANY_ORDER = Integer.MAX_VALUE;

    private final Store<Integer> store;
    private final History history;

    /** Reading this lets Lincheck switch threads between two calls, and not only inside them. */
    private final AtomicReferenceArray<Taker<Integer>> takers = new AtomicReferenceArray<>(3);

    protected ScriptedCheck(Store<Integer> store, int maxOvertakers) {
        this.store = store;
        this.history = new History(maxOvertakers);
    }

    /** Tries up to the given number of interleavings of each scenario. */
    public static void explore(Class<? extends ScriptedCheck> subject, int interleavings, String... scenarios) {
        ModelCheckingOptions options = new ModelCheckingOptions()
                .iterations(0)
                .invocationsPerIteration(interleavings)
                .checkObstructionFreedom(true)
                .loopIterationsBeforeThreadSwitch(40) // Longer than any honest loop over these small stores.
                .minimizeFailedScenario(false)
                .verifier(EpsilonVerifier.class)
                .addGuarantee(forClasses(History.class.getName(), LongAdder.class.getName(), Tally.class.getName())
                        .allMethods()
                        .ignore());
        for (String scenario : scenarios) {
            int colon = scenario.indexOf(':');
            List<List<Actor>> threads = new ArrayList<>();
            for (String script : scenario.substring(colon + 1).split("\\|", -1)) {
                threads.add(actors(threads.size(), script));
            }
            List<Actor> setUp = actors(0, scenario.substring(0, Math.max(0, colon)));
            options.addCustomScenario(new ExecutionScenario(setUp, threads, actors(0, "e"), actor("drainAndVerify")));
        }
        options.check(subject);
    }

    /** Makes seeded scenarios. Each thread runs its prefix and then four of the letters. */
    public static String[] randomScenarios(int count, String letters, String... prefixes) {
        Random random = new Random(count);
        String[] scenarios = new String[count];
        for (int i = 0; i < count; i++) {
            List<String> scripts = new ArrayList<>();
            for (String prefix : prefixes) {
                StringBuilder script = new StringBuilder(prefix);
                random.ints(4, 0, letters.length()).forEach(letter -> script.append(letters.charAt(letter)));
                scripts.add(script.toString());
            }
            scenarios[i] = "1212".substring(random.nextInt(5)) + ":" + String.join("|", scripts);
        }
        return scenarios;
    }

    private static List<Actor> actors(int thread, String script) {
        return script.chars()
                .filter(letter -> letter != ' ')
                .mapToObj(letter -> actor("run", thread, (char) letter))
                .toList();
    }

    private static Actor actor(String name, Object... arguments) {
        return Arrays.stream(ScriptedCheck.class.getMethods())
                .filter(method -> method.getName().equals(name))
                .map(method -> new Actor(method, List.of(arguments)))
                .findFirst()
                .orElseThrow();
    }

    public final void run(int thread, char letter) {
        Taker<Integer> taker = takers.get(thread);
        int start = history.begin();
        try {
            switch (letter) {
                case 'a' -> {
                    takers.set(thread, store.attach(0));
                    history.end(start, Kind.ATTACH_OR_DETACH);
                }
                case 'd' -> {
                    takers.getAndSet(thread, null).detach();
                    history.end(start, Kind.ATTACH_OR_DETACH);
                }
                case 'p' -> polled(start, taker != null ? taker.poll() : store.poll());
                case 'e' -> history.end(start, store.isEmpty() ? Kind.FOUND_EMPTY : Kind.FOUND_NOT_EMPTY);
                case 'r', 'R' -> remove(start, letter == 'R');
                case 'w' -> history.end(start, Kind.WALK, Stores.walk(store).toArray(new Integer[0]));
                case '1', '2', '3', '4', '5', '6', '7', '8', '9' -> {
                    store.add(letter - '0');
                    history.end(start, Kind.ADD, letter - '0');
                }
                default -> other(letter);
            }
        } catch (RuntimeException e) {
            history.threw(e); // Lincheck would take it for a result.
        }
    }

    protected void other(char letter) {
        throw new IllegalArgumentException("no such letter: " + letter);
    }

    private void polled(int start, Integer item) {
        if (item == null) {
            history.end(start, Kind.FOUND_EMPTY);
        } else {
            history.end(start, Kind.POLL, item);
        }
    }

    private void remove(int start, boolean second) {
        Cursor<Integer> cursor = store.cursor();
        if (second) {
            cursor.next();
        }
        Integer item = cursor.next();
        if (item != null && cursor.remove()) {
            history.end(start, Kind.REMOVE, item);
        }
    }

    @Validate
    public final void drainAndVerify() {
        long size = store.size();
        long drained = -1;
        Integer item;
        do {
            int start = history.begin();
            item = store.poll();
            polled(start, item);
            drained++;
        } while (item != null);
        history.verify();
        if (size != drained) {
            throw new AssertionError("size was " + size + " with " + drained + " items left");
        }
    }
}
