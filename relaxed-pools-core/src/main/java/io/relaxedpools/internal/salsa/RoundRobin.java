package io.relaxedpools.internal.salsa;

import io.relaxedpools.cpu.internal.UsableCpus;
import io.relaxedpools.internal.jit.SlowPath;
import io.relaxedpools.internal.wait.SpinPolicy;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Serves the lanes in turn, with the exceptions that {@link Heuristic} lists. It looks past a lane's oldest chunk only beside
 * another consumer, so a lone one keeps each lane in order.
 *
 * <p>Under {@link Heuristic#AGE_ORDER}, a task that shares a lane with another thread's burst waits about 4/3 as long
 * as under FIFO. One in an empty lane is still served within two rounds, but the other lanes together get only a
 * quarter of the quanta until the burst has gone.
 */
final class RoundRobin implements LaneChoice {
    /** At most this many quanta go to the oldest items, or to the home lane, for each step of the round robin. */
    static final int QUANTA_OUT_OF_TURN = 3;

    private static final Function<RoundRobin, Boolean> VISIT_OLDEST = RoundRobin::visitOldest;
    private static final BiFunction<RoundRobin, Lane, Boolean> VISIT = RoundRobin::visit;
    private static final BiFunction<RoundRobin, Lane, Boolean> MOVE_OR_GO_HOME = RoundRobin::moveOrGoHome;
    private static final java.util.function.Consumer<RoundRobin> BACK_OFF = RoundRobin::backOff;

    private final Takes consumer;
    private final Lanes lanes;
    private final ManagementPolicy policy;
    private final ConsumerPool pool;
    private final Quantum quantum;
    private final Progress progress;
    private final ArrivalOrder arrivals;
    private final Backoff backoff;

    // Asked in advance, since loading a class takes memory that a later poll may not have.
    private final boolean leavesServedLanes;
    private final boolean hasHome;
    private final boolean movesToNeglected;
    private final boolean goesByAge;
    private final boolean pauses;

    /** The lane that the round robin served last. */
    private int turn;
    /** How many quanta have gone out of turn since then. */
    private int quantaOutOfTurn;
    /** Whether one of those has found that the oldest items are recent, or in other hands. */
    private boolean ageIsServed;
    /** The lane of the last quantum that did not go out of turn. */
    private int home;
    /** Whether the last step of the round robin met another consumer at work, and so led back to the home lane. */
    private boolean staysHome;
    /** Whether this round has passed a chunk that another consumer is working on, and may hold items. */
    private boolean othersHaveItems;

    RoundRobin(
            Takes consumer,
            Lanes lanes,
            ManagementPolicy policy,
            SalsaTuning tuning,
            ConsumerPool pool,
            Quantum quantum) {
        this.consumer = consumer;
        this.lanes = lanes;
        this.policy = policy;
        this.pool = pool;
        this.quantum = quantum;
        this.progress = new Progress(lanes.count(), pool, quantum);
        this.arrivals = new ArrivalOrder(lanes, tuning.clock().getAsLong());
        this.backoff = new Backoff(new SpinPolicy(), UsableCpus.count());
        this.leavesServedLanes = tuning.uses(Heuristic.SERVED_LANES);
        this.hasHome = tuning.uses(Heuristic.HOME_LANE);
        this.movesToNeglected = tuning.uses(Heuristic.NEGLECTED_LANE);
        this.goesByAge = tuning.uses(Heuristic.AGE_ORDER);
        this.pauses = tuning.uses(Heuristic.CATCH_UP_PAUSE);
    }

    @Override
    public void choose(boolean cutShort) {
        Lane last = lanes.get(quantum.lane());
        home = quantaOutOfTurn == 0 ? last.id : home;
        boolean caughtUp = cutShort && consumer.holds(last) && pauses;
        if (goesByAge) {
            arrivals.observe(quantum.startTime());
        }
        if (quantaOutOfTurn < QUANTA_OUT_OF_TURN && goOutOfTurn(cutShort)) {
            quantaOutOfTurn++;
            return;
        }
        quantaOutOfTurn = 0;
        ageIsServed = false;
        boolean found = goRound(caughtUp ? last : null, !caughtUp && !quantum.hasSlowItems());
        if (!found && caughtUp) {
            SlowPath.run(BACK_OFF, this);
            var unused = SlowPath.call(VISIT, this, last);
        }
    }

    @Override
    public void chooseAgain() {
        var unused = goRound(null, false);
    }

    @Override
    public boolean sawOthersAtWork() {
        return othersHaveItems;
    }

    @Override
    public void foundEmpty() {
        arrivals.reset(quantum.startTime());
    }

    private boolean goOutOfTurn(boolean cutShort) {
        if (!ageIsServed && arrivals.hasOverdue() && Boolean.TRUE.equals(SlowPath.call(VISIT_OLDEST, this))) {
            return true;
        }
        if (!staysHome || cutShort || quantum.hasSlowItems()) {
            return false;
        }
        ageIsServed = true;
        return consumer.consumeOwn(lanes.get(home));
    }

    /** Slow items are shared with a consumer that is at work on them; for quick ones the steals would cost too much. */
    private boolean visitOldest() {
        Lane lane = arrivals.oldestLane();
        Chunk oldest = lane == null ? null : lane.oldest();
        if (lane == null || oldest == null) {
            return false;
        }
        Claim owner = oldest.claim;
        return (!owner.isAtWorkBeside(pool) || quantum.hasSlowItems()) && consumer.consume(lane, oldest, owner);
    }

    /**
     * Looks at each lane once, from where the round robin stands.
     *
     * @param dry a lane to leave out, unless an older chunk than this consumer's is unserved there
     * @param mayGoHome whether to end at a lane that another consumer serves, if the home lane has items
     */
    private boolean goRound(@Nullable Lane dry, boolean mayGoHome) {
        othersHaveItems = false;
        boolean tryHome = mayGoHome && hasHome;
        int start = turn;
        for (int step = 1; step <= lanes.count(); step++) {
            Lane next = lanes.get(start + step);
            if (!next.isUsed()) {
                continue;
            }
            boolean served = leavesServedLanes && progress.findServed(next);
            if (next == dry && (served || next.head().claim.isAtWorkFor(pool))) {
                continue;
            }
            boolean found = served && tryHome && Boolean.TRUE.equals(SlowPath.call(MOVE_OR_GO_HOME, this, next));
            tryHome &= !served;
            if (found || (served ? consumer.consumeOwn(next) : Boolean.TRUE.equals(SlowPath.call(VISIT, this, next)))) {
                turn = next.id;
                staysHome = served && hasHome;
                return true;
            }
            othersHaveItems |= served;
        }
        return false;
    }

    private boolean moveOrGoHome(Lane served) {
        boolean neglected = movesToNeglected && !progress.keptPace();
        return (neglected && moveTo(served)) || consumer.consumeOwn(lanes.get(home));
    }

    private boolean moveTo(Lane neglected) {
        if (consumer.holds(neglected)) {
            return consumer.consumeOwn(neglected);
        }
        Chunk first = neglected.head();
        return first.next != null && !first.isSpent() && consumer.consume(neglected, first, first.claim);
    }

    /** Serves a lane's oldest chunk, unless another consumer is getting on with that. */
    private boolean visit(Lane lane) {
        Chunk oldest = lane.oldest();
        if (oldest == null) {
            // Lets go of a spent chunk.
            var unused = consumer.holds(lane);
            return false;
        }
        Claim owner = oldest.claim;
        boolean served = leavesServedLanes && !owner.isAtWorkFor(pool) && progress.findServed(lane, oldest, owner);
        othersHaveItems |= served;
        return served ? consumer.consumeOwn(lane) : consumer.consume(lane, oldest, owner);
    }

    private void backOff() {
        if (!othersHaveItems || backoff.mayAllRun(policy.size())) {
            backoff.caughtUpWith(lanes.get(quantum.lane()), quantum.taken(), quantum.startTime());
        }
    }
}
