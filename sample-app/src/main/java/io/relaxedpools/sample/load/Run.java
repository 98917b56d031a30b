package io.relaxedpools.sample.load;

import java.util.List;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives each contender the same load, one after the other, on a thread of its own. */
final class Run {
    private static final Logger log = LoggerFactory.getLogger(Run.class);

    enum State {
        RUNNING,
        FINISHED,
        CANCELLED,
        FAILED
    }

    /**
     * A run as clients see it.
     *
     * @param id tells this run from any other, also from those before a restart
     * @param cancelling whether it was cancelled, but still runs the tasks that it had submitted
     */
    record View(
            UUID id,
            Load load,
            State state,
            boolean cancelling,
            double progress,
            List<Turn.View> turns,
            @Nullable String error) {}

    private final UUID id = UUID.randomUUID();
    private final Load load;
    private final List<Turn> turns;
    private final CountDownLatch cancelled = new CountDownLatch(1);
    private final Thread thread = new Thread(this::takeTurns, "load-run");
    private volatile State state = State.RUNNING;
    private volatile @Nullable String error;

    Run(Load load, List<Contender> contenders) {
        this.load = load;
        this.turns = contenders.stream()
                .map(contender -> new Turn(contender, load, cancelled))
                .toList();
    }

    void start() {
        thread.start();
    }

    private void takeTurns() {
        State outcome = State.FAILED;
        try {
            Work work = Work.lasting(load.taskMicros());
            for (Turn turn : turns) {
                if (!turn.take(work)) {
                    outcome = State.CANCELLED;
                    return;
                }
            }
            outcome = State.FINISHED;
        } catch (InterruptedException | RuntimeException e) {
            log.error("The load run failed", e);
            error = e.getMessage();
        } finally {
            state = outcome;
        }
    }

    boolean isRunning() {
        return state == State.RUNNING;
    }

    /** Ends the run, and waits until the tasks it has submitted have run. */
    void cancel() throws InterruptedException {
        cancelled.countDown();
        thread.join();
    }

    View view() {
        State known = state; // Read first: whoever sees the end also sees every result.
        List<Turn.View> views = turns.stream().map(Turn::view).toList();
        double samples = views.stream().mapToInt(turn -> turn.samples().size()).sum();
        double progress = samples / (turns.size() * load.seconds() * Turn.SAMPLES_PER_SECOND);
        boolean cancelling = known == State.RUNNING && cancelled.getCount() == 0;
        return new View(id, load, known, cancelling, progress, views, error);
    }
}
