package dev.lintel.schemas;

/** The Kafka topics. Records are keyed by chain id, so each chain's stay in order. The number is the format's version. */
public final class Topics {
    /** What the follower saw: {@link ChainObserved}. */
    public static final String BLOCKS = "lintel.v1.blocks";

    /** What it means: each {@link CacheInvalidated} and their {@link ChainAdvanced}, royalty and relay events, and retractions. */
    public static final String EVENTS = "lintel.v1.events";

    /** Records that a consumer failed on, unchanged, with the reason in their headers. */
    public static final String DEAD_LETTERS = "lintel.v1.dead-letters";

    private Topics() {}
}
