package io.relaxedpools.internal.script;

import io.relaxedpools.internal.store.Cursor;
import io.relaxedpools.internal.store.Store;

/** A store of which a test overrides a step or two. */
public class Forwarding implements Store<Integer> {
    public final Store<Integer> inner;

    public Forwarding(Store<Integer> inner) {
        this.inner = inner;
    }

    @Override
    public void add(Integer item) {
        inner.add(item);
    }

    @Override
    public Integer poll() {
        return inner.poll();
    }

    @Override
    public boolean isEmpty() {
        return inner.isEmpty();
    }

    @Override
    public long size() {
        return inner.size();
    }

    @Override
    public Cursor<Integer> cursor() {
        return inner.cursor();
    }

    @Override
    public long failedCas() {
        return inner.failedCas();
    }
}
