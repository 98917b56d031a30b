package io.relaxedpools.internal.flow;

import static io.relaxedpools.Scripts.require;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.relaxedpools.Scripts;
import io.relaxedpools.internal.spi.Engine.Rate;
import io.relaxedpools.internal.spi.Engine.Rules;
import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.task.JobFuture;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jetbrains.lincheck.LincheckAssertionError;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Model checks of a group's limits against workers, callers and cancellers, and that nothing is left behind. */
@Tag("slow")
class SchedulerLincheckTest {
    public enum Step {
        LIMIT_TWO,
        LIMIT_THE_RATE,
        LET_A_CONTROLLER_FIND_ONE,
        FIND_TWO,
        SUBMIT,
        WORK,
        RUN_AS_CALLER,
        HANG_AS_WORKER,
        HANG_AS_CALLER,
        CANCEL_FIRST,
        AUDIT,

        // The planted bugs.
        HANG_AS_CALLER_AFTER_A_LOOK,
        RUN_AS_CALLER_WITHOUT_A_WORD
    }

    @Test
    void theConcurrencyHoldsAndNoJobIsLeftBehind() {
        check("SUBMIT", "WORK | SUBMIT WORK", "WORK | RUN_AS_CALLER", "WORK | CANCEL_FIRST | SUBMIT");
        check("SUBMIT SUBMIT", "HANG_AS_CALLER | HANG_AS_WORKER", "HANG_AS_CALLER | HANG_AS_CALLER");
        check("", "SUBMIT | CANCEL_FIRST | WORK");
        check("SUBMIT SUBMIT", "WORK | LIMIT_TWO WORK | RUN_AS_CALLER");
        check("LET_A_CONTROLLER_FIND_ONE SUBMIT SUBMIT", "WORK | FIND_TWO WORK | RUN_AS_CALLER");
    }

    @Test
    void soDoesTheRate() {
        check("LIMIT_THE_RATE SUBMIT", "WORK | SUBMIT WORK | RUN_AS_CALLER");
    }

    @Test
    void thePlantedBugsAreCaught() {
        for (String bug :
                List.of("HANG_AS_CALLER_AFTER_A_LOOK | HANG_AS_WORKER", "WORK | RUN_AS_CALLER_WITHOUT_A_WORD")) {
            assertThatThrownBy(() -> check("SUBMIT", bug), bug)
                    .isInstanceOf(LincheckAssertionError.class)
                    .hasMessageContaining("IllegalStateException");
        }
    }

    private static void check(String before, String... scripts) {
        ModelCheckingOptions options = Scripts.options(NothingThrows.class, Integer.getInteger("interleavings", 400));
        for (String threads : scripts) {
            options.addCustomScenario(new Scripts<>(Race.class, Step.class).scenario(before, threads, "WORK AUDIT"));
        }
        options.check(Race.class);
    }

    public static final class NothingThrows {
        public void play(Step step) {}
    }

    /** One group with one tenant, on a clock that stands still. Only one thread submits at a time. */
    public static final class Race implements Job.Owner {
        private final Scheduler scheduler = new Scheduler(() -> 0, () -> true);
        private final Group group = new Group(rules(1, null), FixedSize.EIGHT);
        private final TaskKey tenant = new TaskKey(1);
        private final List<JobFuture<?>> futures = List.of(future(), future(), future());
        private final AtomicInteger running = new AtomicInteger();
        private final AtomicInteger runs = new AtomicInteger();
        private volatile boolean broken;
        private volatile int submitted;

        private static Rules rules(int concurrency, @Nullable Rate rate) {
            return new Rules("group", 1, concurrency, rate, Rules.UNLIMITED, null, null, null);
        }

        private JobFuture<?> future() {
            return new JobFuture<>(this::run, null, null);
        }

        private int run() {
            if (running.incrementAndGet() > group.limit()) {
                broken = true;
            }
            running.decrementAndGet();
            return runs.incrementAndGet();
        }

        public void play(Step step) {
            switch (step) {
                case LIMIT_TWO, LIMIT_THE_RATE -> {
                    group.setRules(rules(2, step == Step.LIMIT_TWO ? null : new Rate(1, Duration.ofSeconds(1))));
                    scheduler.lookAgain();
                }
                case LET_A_CONTROLLER_FIND_ONE -> {
                    group.auto().set(1, null);
                    group.setRules(rules(Rules.AUTO, null));
                }
                case FIND_TWO -> {
                    group.auto().set(2, null);
                    scheduler.lookAgain();
                }
                case SUBMIT -> submit();
                case WORK -> work();
                case CANCEL_FIRST -> futures.get(0).cancel(false);
                case RUN_AS_CALLER, RUN_AS_CALLER_WITHOUT_A_WORD -> {
                    if (group.tryEnterAsCaller()) {
                        run();
                        group.callerDone();
                        if (step == Step.RUN_AS_CALLER) {
                            scheduler.lookAgain();
                        }
                    }
                }
                case HANG_AS_WORKER -> running.addAndGet(scheduler.exchange(new Charge(), true) != null ? 1 : 0);
                case HANG_AS_CALLER -> running.addAndGet(group.tryEnterAsCaller() ? 1 : 0);
                case HANG_AS_CALLER_AFTER_A_LOOK ->
                    running.addAndGet(group.letsCallerRun() && group.counts().tryAddRunning(Rules.UNLIMITED) ? 1 : 0);
                case AUDIT -> audit();
            }
        }

        private void audit() {
            require(!broken && running.get() <= group.limit(), "the concurrency holds");
            if (running.get() > 0) {
                return;
            }
            if (group.rules().rate() != null) {
                require(runs.get() == 1, "the rate holds");
                require(scheduler.takeAlarm() > 0 && !scheduler.isEmpty(), "an alarm is set for the rest");
                return;
            }
            require(futures.subList(0, submitted).stream().allMatch(JobFuture::isDone), "no job is left behind");
            require(group.counts().get() == 0 && scheduler.total().get() == 0, "the counts are back at zero");
            require(scheduler.isEmpty() && group.waitingOf(tenant) == 0, "nothing stays");
        }

        private void submit() {
            int number = submitted;
            submitted = number + 1;
            group.counts().addWaiting();
            scheduler.total().addWaiting();
            Job job = futures.get(number).job().withShare(group.enter(tenant));
            if (job.accept(this, false)) {
                scheduler.add(job);
            } else {
                uncount(job);
            }
        }

        /** Like a worker, it comes only if it is told that there is work. */
        private void work() {
            Charge charge = new Charge();
            while (charge.tenant() != null || scheduler.hasWork()) {
                Tenant last = charge.tenant();
                Job job = scheduler.exchange(charge, true);
                if (last != null) {
                    group.leave(last, true);
                }
                if (job == null) {
                    return;
                }
                job.run();
            }
        }

        @Override
        public void dropped(Job job) {
            var unused = scheduler.remove(job, (Tenant) job.share());
            uncount(job);
        }

        private void uncount(Job job) {
            Tenant own = (Tenant) job.share();
            job.withShare(null);
            group.leave(own, false);
            group.counts().removeWaiting();
            scheduler.total().removeWaiting();
        }
    }
}
