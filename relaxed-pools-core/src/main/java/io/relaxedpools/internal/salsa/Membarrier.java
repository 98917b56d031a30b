package io.relaxedpools.internal.salsa;

import com.sun.jna.Function;
import com.sun.jna.NativeLibrary;
import io.relaxedpools.cpu.internal.NativeAccess;
import io.relaxedpools.internal.store.Detached;
import java.lang.System.Logger.Level;
import java.util.function.IntPredicate;

/** Linux's private expedited {@code membarrier}, called through JNA. It times itself, to say when it pays. */
final class Membarrier implements ProcessBarrier {
    private static final int PRIVATE_EXPEDITED = 8;
    private static final int REGISTER_PRIVATE_EXPEDITED = 16;
    private static final int FENCE_NANOS = 4;
    private static final long MIN_COST_NANOS = 4_000;
    private static final long MAX_COST_NANOS = 4_000_000;

    private final IntPredicate command;
    private volatile long costNanos = 16_000;
    private volatile boolean broken;

    /** @param command issues a {@code membarrier} command and returns whether it succeeded */
    Membarrier(IntPredicate command) {
        this.command = command;
    }

    /** Returns the barrier of this process, or {@link ProcessBarrier#NONE} after one warning if there is none. */
    static ProcessBarrier system() {
        return Holder.INSTANCE;
    }

    @Override
    public void fenceAllThreads() {
        long start = System.nanoTime();
        // A process restored from a checkpoint has lost its registration.
        if (command.test(PRIVATE_EXPEDITED) || register()) {
            long took = Math.max(MIN_COST_NANOS, Math.min(MAX_COST_NANOS, System.nanoTime() - start));
            long before = costNanos;
            // A moving average that one preempted call cannot swamp. A lost update only drops a sample.
            costNanos = before + (Math.min(took, 4 * before) - before) / 8;
        } else {
            // The kernel has changed its mind, say under a new seccomp filter, while an owner relies on it. A thread
            // dump stops every thread at a safepoint, which orders their accesses just as well.
            broken = true;
            var unused = Thread.getAllStackTraces();
        }
    }

    @Override
    public int breakEven() {
        return broken ? NEVER : (int) (costNanos / FENCE_NANOS);
    }

    private boolean register() {
        return command.test(REGISTER_PRIVATE_EXPEDITED) && command.test(PRIVATE_EXPEDITED);
    }

    private static ProcessBarrier load() {
        try {
            long number = syscallNumber();
            // JNA starts a cleaner thread, which must not hold on to the application that happens to be calling.
            Membarrier barrier = new Membarrier(Detached.call(ClassLoader.getSystemClassLoader(), () -> {
                NativeAccess.loadJna();
                return Jna.bind(number);
            }));
            return barrier.register()
                    ? barrier
                    : warn("the kernel refused membarrier, which needs Linux 4.14 and no seccomp filter against it");
        } catch (RuntimeException | Error e) {
            return warn(NativeAccess.describe(e));
        }
    }

    private static long syscallNumber() {
        String system = System.getProperty("os.name", "") + "/" + System.getProperty("os.arch", "");
        return switch (system) {
            case "Linux/amd64" -> 324;
            case "Linux/aarch64" -> 283;
            default -> throw new UnsupportedOperationException("membarrier is not supported on " + system);
        };
    }

    private static ProcessBarrier warn(String cause) {
        System.getLogger("io.relaxedpools").log(Level.WARNING, "SALSA uses full fences: " + cause);
        return NONE;
    }

    private static final class Holder {
        static final ProcessBarrier INSTANCE = load();
    }

    /** Apart, so that JNA's classes are needed only once it is known to be there. */
    private static final class Jna {
        static IntPredicate bind(long number) {
            Function syscall = NativeLibrary.getProcess().getFunction("syscall");
            return command -> syscall.invokeLong(new Object[] {number, (long) command, 0L, 0L}) == 0;
        }
    }
}
