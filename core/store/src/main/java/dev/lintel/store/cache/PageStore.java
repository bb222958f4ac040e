package dev.lintel.store.cache;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;

/** Looks up and stores pages. {@link Freshness} says which may be served. */
public final class PageStore {
    private static final Script STATE = Script.of(PageStore.class, "state.lua", "read-state.lua");

    private static final Script PUT = Script.of(PageStore.class, "state.lua", "validity.lua", "audits.lua", "put.lua");

    /** For a caller that refuses no body. */
    public static final IntConsumer ANY_SIZE = size -> {};

    private final Scripts redis;
    private final Epochs epochs = new Epochs();
    private final Lookups lookups;
    private final boolean audited;

    public PageStore(Scripts redis) {
        this(redis, true);
    }

    /** {@code audited} is whether pages that rest on events are audited. */
    public PageStore(Scripts redis, boolean audited) {
        this.audited = audited;
        this.redis = redis;
        this.lookups = new Lookups(redis, epochs);
    }

    public boolean isAudited() {
        return audited;
    }

    public Uni<ChainState> state(ChainId chain) {
        return redis.run(STATE, List.of(Keys.state(chain)), List.of(epochs.next()))
                .map(ChainState::of);
    }

    /** If the stored page has the same body as {@code held}, that is not sent again. */
    public Uni<Lookup> lookup(PageKey key, Optional<Page> held) {
        return lookup(key, held, ANY_SIZE);
    }

    /** {@code beforeLargeBody} is given the size of a body of over 1 MiB before that is sent, and refuses it by throwing. */
    public Uni<Lookup> lookup(PageKey key, Optional<Page> held, IntConsumer beforeLargeBody) {
        return lookups.of(key, held, false, beforeLargeBody);
    }

    /** The same for a page that is about to be served. If it rests on events, that asks the pipeline to audit it. */
    public Uni<Lookup> lookupToServe(PageKey key, Optional<Page> held, IntConsumer beforeLargeBody) {
        return lookups.of(key, held, audited, beforeLargeBody);
    }

    /**
     * Stores an entry, unless something that it depends on was cleared, or its block orphaned, since its read began.
     * Gives the version at which it was found to hold.
     */
    public Uni<Optional<Version>> put(PageKey key, Entry entry, Duration keepFor) {
        List<?> arguments = List.of(
                epochs.next(),
                Keys.marksPrefix(key.site().chain()),
                StoredEntry.write(entry),
                entry.page().body(),
                Math.max(1, keepFor.toMillis()),
                key.site().asContract().contract(),
                audited && entry.reuse().kind() == Reuse.Kind.UNTIL_CLEARED ? key.resource() : "");
        lookups.noteInUse(key, entry.page());
        return redis.run(
                        PUT,
                        List.of(
                                Keys.state(key.site().chain()),
                                Keys.auditsPrefix(key.site().chain()),
                                Keys.page(key.site(), key.resource())),
                        arguments)
                .map(reply -> reply.size() == 0
                        ? Optional.empty()
                        : Optional.of(ChainState.of(reply).version()));
    }
}
