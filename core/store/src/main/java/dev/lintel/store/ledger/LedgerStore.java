package dev.lintel.store.ledger;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.schemas.Json;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Response;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** The writer's side of a ledger. Each write is one script: entries, totals, position and the events to announce. */
public final class LedgerStore {
    private static final Script READ = Script.of(LedgerStore.class, "read.lua");
    private static final Script WRITE = Script.of(LedgerStore.class, "decimal.lua", "write.lua");
    private static final Script SENT = Script.of(LedgerStore.class, "sent.lua");
    private static final Script PAGE = Script.of(LedgerStore.class, "page.lua");
    private static final Script TIMES_ORPHANED = Script.of(LedgerStore.class, "times-orphaned.lua");

    private final Scripts redis;
    private final LedgerKeys keys;

    /** {@code unsent} are events that are booked but not yet on Kafka, oldest first. */
    public record Position(Optional<LedgerState> state, List<String> unsent) {}

    /** What {@code write.lua} takes of an entry. {@code announce} is empty for nothing. */
    private record Change(
            String id, long position, String json, List<String> indexes, List<List<String>> sums, String announce) {}

    public LedgerStore(Scripts redis, Site registry) {
        this.redis = redis;
        this.keys = new LedgerKeys(registry);
    }

    public Uni<Position> position() {
        return redis.run(READ, List.of(keys.state(), keys.outbox()), List.of())
                .map(reply -> new Position(
                        Scripts.optional(reply.get(0)).map(json -> Json.read(json, LedgerState.class)),
                        reply.get(1).stream().map(Response::toString).toList()));
    }

    /** Books entries that are not booked yet, and queues their events if {@code announce}. Fails if another writer came first. */
    public Uni<LedgerState> add(LedgerState next, List<LedgerEntry> entries, boolean announce) {
        return write(
                next,
                1,
                entries.stream()
                        .map(entry -> change(entry, announce ? entry.event() : ""))
                        .toList());
    }

    /** Undoes entries, and queues for each the event that {@code retraction} gives. */
    public Uni<LedgerState> remove(
            LedgerState next, List<LedgerEntry> entries, Function<LedgerEntry, String> retraction) {
        return write(
                next,
                -1,
                entries.stream()
                        .map(entry -> change(entry, retraction.apply(entry)))
                        .toList());
    }

    public Uni<Void> sent(List<String> events) {
        return redis.run(SENT, List.of(keys.outbox()), events).replaceWithVoid();
    }

    /** How often the entries of a block were undone. A block can be orphaned and come back. */
    public Uni<Long> timesOrphaned(BlockRef block) {
        return redis.run(
                        TIMES_ORPHANED,
                        List.of(keys.orphaned()),
                        List.of(block.hash().hex()))
                .map(Response::toLong);
    }

    /** Entries before another, or the last ones, newest first. */
    public Uni<List<LedgerEntry>> before(Optional<LedgerEntry> entry, int limit) {
        return page(keys.all(), entry.map(LedgerEntry::position).orElse(Long.MAX_VALUE), limit);
    }

    /** Who was last known to have a data point, or the registry, before a block. */
    public Uni<Optional<Address>> holderBefore(Bytes subject, long block) {
        return page(keys.subject(subject), LedgerEntry.positionOf(block, 0), 1)
                .map(found -> found.stream().findFirst().map(LedgerEntry::holder));
    }

    /** The entries of an index that lie before a position, newest first. */
    Uni<List<LedgerEntry>> page(String index, long before, int limit) {
        return redis.run(PAGE, List.of(index, keys.entries()), List.of(before, limit))
                .map(reply -> reply.stream()
                        .map(json -> Json.read(json.toString(), LedgerEntry.class))
                        .toList());
    }

    private Uni<LedgerState> write(LedgerState next, int sign, List<Change> changes) {
        return redis.run(
                        WRITE,
                        List.of(keys.state(), keys.outbox(), keys.entries(), keys.orphaned()),
                        List.of(Json.write(next), sign, Json.write(changes)))
                .map(reply -> {
                    if (reply.toLong() == 0) {
                        throw Problem.CONFLICT.because("Another instance wrote to the ledger first.");
                    }
                    return next;
                });
    }

    private Change change(LedgerEntry entry, String announce) {
        Set<String> indexes = new LinkedHashSet<>(List.of(keys.all()));
        List<List<String>> sums = new ArrayList<>();
        for (LedgerEntry.Credit credit : entry.credits()) {
            String wei = credit.wei().toString();
            sums.add(List.of(keys.totals(credit.account()), credit.column().name(), wei));
            if (credit.column() != LedgerEntry.Column.COLLECTED) {
                indexes.add(keys.payments(credit.account()));
                sums.add(List.of(keys.byPoint(credit.account()), entry.subject().hex(), wei));
                sums.add(List.of(keys.byDay(credit.account()), credit.day(), wei));
            }
        }
        if (entry.credits().stream().noneMatch(credit -> credit.column() == LedgerEntry.Column.COLLECTED)) {
            indexes.add(keys.subject(entry.subject()));
        }
        return new Change(entry.logId(), entry.position(), Json.write(entry), List.copyOf(indexes), sums, announce);
    }
}
