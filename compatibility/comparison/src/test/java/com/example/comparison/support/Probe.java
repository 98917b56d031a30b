package com.example.comparison.support;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** Lets work that returns nothing to the test report where it ran. */
public final class Probe {
    private final BlockingQueue<Place> places = new LinkedBlockingQueue<>();

    public void record() {
        places.add(Place.here());
    }

    public Place next() {
        return Await.next(places);
    }
}
