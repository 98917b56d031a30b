package io.relaxedpools.executor;

import io.relaxedpools.cpu.Cpu;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/**
 * One worker's choice between parking and waiting awake, when tasks come about as often as it could be woken.
 *
 * <p>It keeps an account. Each idle spell pays in what parking and waking would cost, and a quarter more. Spinning and
 * parking both draw on it, and the worker spins only while the balance covers a wait as long as its last one. So
 * spinning adds at most that quarter, whatever the pattern of arrivals, and a worker whose tasks are far apart never
 * spins.
 */
final class Vigil {
    private final LongSupplier clock;
    private final boolean maySpin;
    private long balance;
    private long spellStart;
    private long lastSpell = Long.MAX_VALUE;

    Vigil() {
        this(System::nanoTime, Cpu.current().usableCpus() > 1);
    }

    Vigil(LongSupplier clock, boolean maySpin) {
        this.clock = clock;
        this.maySpin = maySpin;
    }

    /**
     * Starts an idle spell, and returns whether it is worth spinning.
     *
     * @param parkingCost the CPU time of parking and being woken, on both sides
     */
    boolean begin(long parkingCost) {
        long income = parkingCost + parkingCost / 4;
        balance = Math.min(balance, income) + income;
        spellStart = clock.getAsLong();
        // The margin allows for jitter: a spin that ends just too soon is the dearest outcome.
        return maySpin && lastSpell < balance - balance / 8;
    }

    /** Spins until {@code ready} holds or the balance is spent, and returns whether it held. */
    boolean spinUntil(BooleanSupplier ready) {
        boolean held = false;
        long spun = 0;
        // Bounded by a count as well, for a clock that stands still.
        for (int looks = 0; !held && spun < balance && looks < balance; looks++) {
            Thread.onSpinWait();
            held = ready.getAsBoolean();
            spun = clock.getAsLong() - spellStart;
        }
        lastSpell = spun;
        // Any more than the balance was time without a CPU.
        balance -= Math.min(spun, balance);
        return held;
    }

    /** Ends a spell in which the worker parked. */
    void parked(long parkingCost) {
        lastSpell = clock.getAsLong() - spellStart;
        balance -= parkingCost;
    }
}
