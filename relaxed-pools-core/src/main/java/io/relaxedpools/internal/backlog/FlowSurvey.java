package io.relaxedpools.internal.backlog;

import io.relaxedpools.internal.flow.Group;
import io.relaxedpools.internal.flow.JobFlow;
import io.relaxedpools.internal.flow.TaskKey;
import io.relaxedpools.internal.flow.Tenant;
import io.relaxedpools.internal.spi.Engine.Depth;
import io.relaxedpools.internal.task.Job;
import io.relaxedpools.internal.task.JobFuture;
import io.relaxedpools.internal.task.Stamps;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * One look at the keys and tenants, for people. It takes no lock, and a time that does not grow with their number: of more than
 * {@link #MOST_FLOWS} it sees that many, and the deepest.
 */
public final class FlowSurvey {
    private static final int MOST_FLOWS = 10_000;

    private final Backlog backlog;
    private final long now = System.nanoTime();
    private long oldest;

    public FlowSurvey(Backlog backlog) {
        this.backlog = backlog;
    }

    public long oldestNanos() {
        Consumer<JobFlow> look = flow -> oldest = Math.max(oldest, Stamps.nanosSince(flow.oldestStamp(), now));
        backlog.keys().sample(MOST_FLOWS, look);
        sampleTenants(look);
        return oldest;
    }

    public List<Depth> deepestKeys(int most) {
        Ranking ranking = new Ranking(most);
        backlog.keys().sample(MOST_FLOWS, ranking);
        return ranking.depths;
    }

    public List<Depth> deepestTenants(int most) {
        Ranking ranking = new Ranking(most);
        sampleTenants(ranking);
        return ranking.depths;
    }

    private void sampleTenants(Consumer<JobFlow> action) {
        Groups groups = backlog.ready().groups();
        if (groups != null) {
            List<Group> waiting =
                    groups.all().stream().filter(group -> group.waiting() > 0).toList();
            waiting.forEach(group -> group.sampleTenants(MOST_FLOWS / waiting.size(), action));
        }
    }

    /** The deepest so far, in order. */
    private static final class Ranking implements Consumer<JobFlow> {
        private final int most;
        private final List<JobFlow> flows = new ArrayList<>();
        private final List<Depth> depths = new ArrayList<>();

        Ranking(int most) {
            this.most = most;
        }

        @Override
        public void accept(JobFlow flow) {
            int waiting = flow.waiting();
            int rank = depths.size();
            while (rank > 0 && depths.get(rank - 1).waiting() < waiting) {
                rank--;
            }
            if (waiting > 0 && rank < most && flow.key() instanceof TaskKey key && !flows.contains(flow)) {
                flows.add(rank, flow);
                depths.add(rank, describe(flow, key, waiting));
                if (depths.size() > most) {
                    flows.remove(most);
                    depths.remove(most);
                }
            }
        }

        private Depth describe(JobFlow flow, TaskKey key, int waiting) {
            Job first = flow.first();
            JobFuture<?> future = first == null ? null : first.future();
            Object share = flow instanceof Tenant || first == null ? flow : first.share();
            return new Depth(
                    key.value(),
                    waiting,
                    share instanceof Tenant tenant ? tenant.group().rules().name() : null,
                    future == null ? null : future.name());
        }
    }
}
