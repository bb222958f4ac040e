package dev.lintel.store.cache;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.reuse.PathPattern;
import dev.lintel.protocols.state.ReadSet;
import dev.lintel.schemas.CacheInvalidated;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.Json;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Response;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The pages that wait for an audit, and the changes that were found with no event. {@code audits.lua} lists the keys. */
public final class AuditStore {
    private static final Script DUE = Script.of(AuditStore.class, "state.lua", "validity.lua", "audits.lua", "due.lua");
    private static final Script AUDITED = Script.of(AuditStore.class, "audited.lua");
    private static final Script UNANNOUNCED =
            Script.of(AuditStore.class, "state.lua", "validity.lua", "clear.lua", "audits.lua", "unannounced.lua");
    private static final Script OUTBOX = Script.of(AuditStore.class, "outbox.lua");
    private static final Script RECORD = Script.of(AuditStore.class, "audit-record.lua");

    /** Bounds an event. A longer path is cleared with any query, or with its whole site. */
    private static final int LONGEST_PATH = 1024;

    /** What {@code unannounced.lua} answers. */
    private static final long CLEARED = 1;

    private static final long TOO_MANY = 2;

    private final Scripts redis;
    private final Epochs epochs = new Epochs();

    /**
     * A page to audit.
     *
     * @param readAt tells its entry from a later one
     * */
    public record Due(Site site, String resource, Instant readAt, Optional<AuditTrace> trace) {
        /** The queue that it came from, as {@code audits.lua} names it. */
        public String queue() {
            return site.contract().hex() + (resource.contains("?") ? "?" : "");
        }

        public PageKey key() {
            return new PageKey(site, resource);
        }
    }

    /** {@code more} says that others may be due at once. */
    public record Batch(ChainState state, boolean more, List<Due> pages) {}

    /** An event that Kafka is owed. {@code undone} says that its block has been orphaned since it was sent. */
    public record Unsent(CloudEvent<CacheInvalidated> event, boolean undone, String stored) {}

    /** What is known of a page's audits, and the newest changes that its site did not announce. */
    public record AuditRecord(
            Optional<Instant> auditedAt, Optional<ReadSet> readSet, List<CloudEvent<CacheInvalidated>> unannounced) {
        public static final AuditRecord NONE = new AuditRecord(Optional.empty(), Optional.empty(), List.of());
    }

    /** What {@code unannounced.lua} takes. */
    private record Finding(long readAt, String epoch, long tick, BlockRef block) {}

    public AuditStore(Scripts redis) {
        this.redis = redis;
    }

    /** Takes pages from each {@link Due#queue} in turn, but for the {@code busy} ones. */
    public Uni<Batch> due(ChainId chain, int queues, int each, Set<String> busy) {
        String skipped = Json.write(busy.stream().collect(Collectors.toMap(queue -> queue, any -> true)));
        return redis.run(
                        DUE,
                        List.of(Keys.state(chain), Keys.auditsPrefix(chain)),
                        List.of(epochs.next(), Keys.marksPrefix(chain), queues, each, skipped))
                .map(reply -> new Batch(
                        ChainState.of(reply.get(0)),
                        reply.get(1).toLong() == 1,
                        reply.get(2).stream().map(page -> dueIn(page, chain)).toList()));
    }

    /** Notes that a page is right at a state's head. With no trace, the one that it has still holds. */
    public Uni<Void> audited(Due page, ChainState state, Optional<AuditTrace> trace) {
        return redis.run(
                        AUDITED,
                        List.of(Keys.page(page.site, page.resource)),
                        List.of(
                                page.readAt.toEpochMilli(),
                                state.head().orElseThrow().hash().hex(),
                                state.now().toEpochMilli(),
                                trace.map(Json::write).orElse("")))
                .replaceWithVoid();
    }

    /**
     * Clears a page that reads otherwise at a state's head, though nothing had cleared it by then, and owes Kafka an event for it.
     * Says false if it has been cleared since, or that head orphaned.
     */
    public Uni<Boolean> report(Source source, Instant readAt, ChainState state) {
        return report(source, pathOf(source), readAt, state)
                .chain(outcome -> outcome == TOO_MANY
                        ? report(source, PathPattern.EVERYTHING.text(), readAt, state)
                        : Uni.createFrom().item(outcome))
                .map(outcome -> outcome == CLEARED);
    }

    private Uni<Long> report(Source source, String path, Instant readAt, ChainState state) {
        Site site = source.site();
        BlockRef head = state.head().orElseThrow();
        CacheInvalidated change = new CacheInvalidated(
                site.chain(),
                head.number(),
                head.hash(),
                null,
                site.contract(),
                List.of(path),
                CacheInvalidated.Reason.STATE);
        String id = head.hash() + ":state:"
                + Bytes.utf8(site.contract() + path).sha256().slice(0, 8);
        return clear(
                source,
                path,
                readAt,
                state,
                Json.write(EventType.CACHE_INVALIDATED.create(id, site.chain(), state.now(), change)));
    }

    /** The same with no event, for a change in a block whose own events are not known yet. */
    public Uni<Boolean> clear(Source source, Instant readAt, ChainState state) {
        return clear(source, pathOf(source), readAt, state, "").map(outcome -> outcome == CLEARED);
    }

    private Uni<Long> clear(Source source, String path, Instant readAt, ChainState state, String event) {
        Site site = source.site();
        Finding finding = new Finding(
                readAt.toEpochMilli(),
                state.version().epoch(),
                state.version().tick(),
                state.head().orElseThrow());
        Clearing clearing = Clearing.of(site.contract(), List.of(new PathPattern(path)));
        return redis.run(
                        UNANNOUNCED,
                        List.of(
                                Keys.state(site.chain()),
                                Keys.auditsPrefix(site.chain()),
                                Keys.page(site, source.key())),
                        List.of(
                                epochs.next(),
                                Keys.marksPrefix(site.chain()),
                                Json.write(List.of(clearing)),
                                Json.write(finding),
                                event))
                .map(Response::toLong);
    }

    /** Forgets what has been sent, and gives the oldest of the rest. */
    public Uni<List<Unsent>> unsent(ChainId chain, List<Unsent> sent) {
        return redis.run(
                        OUTBOX,
                        List.of(Keys.auditsPrefix(chain) + "outbox"),
                        sent.stream().map(Unsent::stored).toList())
                .map(reply -> reply.stream()
                        .map(Response::toString)
                        .map(item -> new Unsent(eventIn(item.substring(1)), item.startsWith("U"), item))
                        .toList());
    }

    public Uni<AuditRecord> recordOf(PageKey key) {
        String missed = Keys.auditsPrefix(key.site().chain()) + "missed:"
                + key.site().asContract().contract();
        return redis.run(RECORD, List.of(Keys.page(key.site(), key.resource()), missed), List.of())
                .map(reply -> new AuditRecord(
                        Scripts.optional(reply.get(0)).map(Long::valueOf).map(Instant::ofEpochMilli),
                        traceIn(reply.get(1)).map(AuditTrace::readSet),
                        reply.get(2).stream()
                                .map(event -> eventIn(event.toString()))
                                .toList()));
    }

    private static String pathOf(Source source) {
        String whole = source.path().text();
        return Stream.of(whole, new PathQuery(whole).path())
                .filter(path -> path.length() <= LONGEST_PATH)
                .findFirst()
                .orElse(PathPattern.EVERYTHING.text());
    }

    private static Due dueIn(Response page, ChainId chain) {
        long readAt = page.get(2).toLong();
        return new Due(
                new Site(chain, new Address(page.get(0).toString())),
                page.get(1).toString(),
                Instant.ofEpochMilli(readAt),
                traceIn(page.get(3)).filter(trace -> trace.readAt() == readAt));
    }

    private static Optional<AuditTrace> traceIn(Response json) {
        return Scripts.optional(json).map(text -> Json.read(text, AuditTrace.class));
    }

    private static CloudEvent<CacheInvalidated> eventIn(String json) {
        return EventType.CACHE_INVALIDATED.read(json).orElseThrow();
    }
}
