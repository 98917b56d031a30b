package io.relaxedpools.internal.salsa;

/**
 * Says where a consumer looks for its next quantum. A choice decides speed and order, but cannot lose an item: it is handed
 * none, and whatever it leaves untried the consumer steals before it answers "empty". Confined to the consumer.
 */
interface LaneChoice {
    /** What a choice may have its consumer do. Each returns whether it has an item, after which none takes another. */
    interface Takes {
        /** Takes from a chunk that was seen under the given claim, first taking it over if that is another's. */
        boolean consume(Lane lane, Chunk chunk, Claim owner);

        /** Takes from the consumer's own chunk in a lane, or else from the next that nobody has started. */
        boolean consumeOwn(Lane lane);

        /** Takes nothing, and returns whether the consumer has a chunk in the lane. */
        boolean holds(Lane lane);
    }

    /** Looks for the next quantum, given whether the last met an empty slot or a thief. */
    void choose(boolean cutShort);

    /** Neither the choice nor a steal gave an item, yet the store is not empty. */
    void chooseAgain();

    /** Returns whether it has just seen another consumer getting on with a lane. One that has left may still hold claims. */
    boolean sawOthersAtWork();

    void foundEmpty();
}
