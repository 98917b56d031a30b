package io.relaxedpools.internal.sizing;

import io.relaxedpools.internal.sizing.Scenario.Event;
import io.relaxedpools.internal.sizing.Scenario.Kind;
import io.relaxedpools.internal.sizing.Scenario.Service;
import java.util.PriorityQueue;
import java.util.SplittableRandom;

/** The service of a scenario, for simulated and for real threads. A call's fate is decided as it begins. */
public final class ServiceModel {
    private final Service service;
    private final Event event;
    private final SplittableRandom random;
    /** When each call that it has admitted ends. It goes on with those whose callers have timed out. */
    private final PriorityQueue<Double> callers = new PriorityQueue<>();

    private final PriorityQueue<Double> connections = new PriorityQueue<>();
    private double nextToken;

    public record Answer(double seconds, boolean succeeds) {}

    public ServiceModel(Scenario scenario) {
        this.service = scenario.service();
        this.event = scenario.event();
        this.random = new SplittableRandom(scenario.seed());
    }

    public synchronized Answer call(double now) {
        while (!callers.isEmpty() && callers.element() <= now) {
            callers.remove();
        }
        boolean during = now >= event.from() && now < event.until();
        if ((during && event.kind() == Kind.OUTAGE) || random.nextDouble() < service.flaky()) {
            return failure();
        }
        double latency = service.latency() * shift(Kind.LATENCY_SHIFT, now);
        int scale = (int) Math.max(2, service.scale() * shift(Kind.SCALE_SHIFT, now));
        double start = during && event.kind() == Kind.HANG ? event.until() : now;
        double end = endOf(now, start, latency * spread(), scale, latency / scale);
        if (Double.isNaN(end)) {
            return failure();
        }
        // It drops a call whose caller must long have given up, or an overload would never end.
        callers.add(Math.min(end, start + 30 * latency));
        return new Answer(end - now, true);
    }

    /** Returns NaN for a call that fails. */
    private double endOf(double now, double start, double work, int scale, double tokenSeconds) {
        double load = (callers.size() + 1.0) / scale;
        return switch (service.limit()) {
            case NONE -> start + work;
            case QUEUE -> connect(start, work, scale);
            case KNEE -> start + work * Math.pow(Math.max(1, load), service.power());
            case REFUSES -> load > 1 ? Double.NaN : start + work;
            case FALTERS -> random.nextDouble() < load - 1 ? Double.NaN : start + work;
            case TOKENS_AWAITED -> {
                nextToken = Math.max(start, nextToken + tokenSeconds);
                yield nextToken + work;
            }
            case TOKENS_REFUSED -> {
                // The bucket holds one token for each caller of its scale.
                double next = Math.max(now - scale * tokenSeconds, nextToken) + tokenSeconds;
                nextToken = next > now ? nextToken : next;
                yield next > now ? Double.NaN : start + work;
            }
        };
    }

    private double connect(double start, double work, int scale) {
        double free = start;
        while (connections.size() >= scale) {
            free = Math.max(free, connections.remove());
        }
        connections.add(free + work);
        return free + work;
    }

    private Answer failure() {
        return new Answer(service.failureSeconds(), false);
    }

    private double shift(Kind kind, double now) {
        return event.kind() == kind && now >= event.from() ? event.factor() : 1;
    }

    synchronized double spread() {
        return service.spread() == 2 ? random.nextExponential() : 1 + service.spread() * (random.nextDouble() - 0.5);
    }
}
