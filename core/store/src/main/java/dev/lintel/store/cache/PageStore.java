package dev.lintel.store.cache;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.reuse.PathPattern;
import dev.lintel.schemas.Json;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Looks up and stores pages. Whether a page that nothing has cleared is also fresh is for the caller to decide. */
public final class PageStore {
    private static final Script STATE = Script.of(PageStore.class, "state.lua", "read-state.lua");
    private static final Script LOOKUP = Script.of(PageStore.class, "state.lua", "validity.lua", "lookup.lua");
    private static final Script PUT = Script.of(PageStore.class, "state.lua", "validity.lua", "put.lua");

    private final Scripts redis;
    private final Epochs epochs = new Epochs();

    /**
     * What is known of a page.
     *
     * @param generation changes when the site is cleared as a whole, and on a reorg or a new epoch
     * @param entry the stored page, if nothing has cleared it
     * @param cleared whether there was a page that something has cleared
     */
    public record Lookup(ChainState state, String generation, Optional<Entry> entry, boolean cleared) {}

    public PageStore(Scripts redis) {
        this.redis = redis;
    }

    public Uni<ChainState> state(ChainId chain) {
        return redis.run(STATE, List.of(Keys.state(chain)), List.of(epochs.next()))
                .map(ChainState::of);
    }

    /** If the stored page has the same body as {@code held}, that is not sent again. */
    public Uni<Lookup> lookup(PageKey key, Optional<Page> held) {
        Site site = key.site();
        List<?> arguments = List.of(
                epochs.next(),
                Keys.marksPrefix(site.chain()),
                site.contract(),
                held.map(Page::digest).orElse(""));
        return redis.run(LOOKUP, keys(key), arguments).map(reply -> {
            Optional<Entry> entry = reply.size() > 3 ? intactEntry(site, reply.get(3), held) : Optional.empty();
            return new Lookup(
                    ChainState.of(reply.get(0)),
                    reply.get(1).toString(),
                    entry,
                    reply.get(2).toLong() == 1 && entry.isEmpty());
        });
    }

    /**
     * Stores an entry, unless something that it depends on was cleared, or its block orphaned, since its read began.
     * Gives the version at which it was found to hold.
     */
    public Uni<Optional<Version>> put(PageKey key, Entry entry, Duration keepFor) {
        List<?> arguments = List.of(
                epochs.next(),
                Keys.marksPrefix(key.site().chain()),
                Json.write(StoredEntry.of(entry)),
                entry.page().body(),
                Math.max(1, keepFor.toMillis()));
        return redis.run(PUT, keys(key), arguments)
                .map(reply -> reply.size() == 0
                        ? Optional.empty()
                        : Optional.of(ChainState.of(reply).version()));
    }

    private static List<String> keys(PageKey key) {
        return List.of(Keys.state(key.site().chain()), Keys.page(key.site(), key.resource()));
    }

    /** Wildcards are matched here and not in Lua, so that there is one matcher. */
    private static Optional<Entry> intactEntry(Site site, Response found, Optional<Page> held) {
        StoredEntry stored = Json.read(found.get(0).toString(), StoredEntry.class);
        for (Response wildcard : found.get(2)) {
            Address contract = new Address(wildcard.get(0).toString());
            PathPattern pattern = new PathPattern(wildcard.get(1).toString());
            if (stored.dependencies().stream()
                    .anyMatch(on -> on.contract().equals(contract) && pattern.matches(on.path()))) {
                return Optional.empty();
            }
        }
        Bytes body = held.filter(page -> page.digest().equals(stored.digest()))
                .map(Page::body)
                .orElseGet(() -> Bytes.wrap(found.get(1).toBytes()));
        return Optional.of(stored.toEntry(site, body));
    }
}
