package dev.lintel.store.cache;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.reuse.PathPattern;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Response;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;

/**
 * Asks Redis for pages. All that an event loop asks for in one turn joins its chain's queue together, so a lone lookup
 * waits for nothing and a crowd of them shares calls.
 */
final class Lookups {
    private static final Script LOOKUP =
            Script.of(Lookups.class, "state.lua", "validity.lua", "audits.lua", "lookup.lua");

    /** Redis does nothing else during a call. */
    private static final int BYTES_IN_A_CALL = 1 << 20;

    private final Scripts redis;
    private final Epochs epochs;

    @SuppressWarnings("ThreadLocalUsage") // A process has one store.
    private final ThreadLocal<Map<PageKey, PendingLookup>> thisTurn = ThreadLocal.withInitial(LinkedHashMap::new);

    private final Map<ChainId, LookupQueue> queues = new ConcurrentHashMap<>();
    private final LargeBodies largeBodies = new LargeBodies((pending, room) -> call(List.of(pending), room));

    Lookups(Scripts redis, Epochs epochs) {
        this.redis = redis;
        this.epochs = epochs;
    }

    Uni<Lookup> of(PageKey key, Optional<Page> held, boolean toAudit, IntConsumer beforeLargeBody) {
        return Uni.createFrom().emitter(asker -> {
            PendingLookup pending =
                    new PendingLookup(key, held, toAudit, List.of(new PendingLookup.Asker(beforeLargeBody, asker)));
            if (Threads.isOnEventLoop()) {
                thisTurn().merge(key, pending, PendingLookup::joinedBy);
            } else {
                queueOf(key.site().chain()).add(List.of(pending));
            }
        });
    }

    void noteInUse(PageKey key, Page page) {
        if (page.body().size() > BYTES_IN_A_CALL) {
            largeBodies.noteInUse(key, page);
        }
    }

    private Map<PageKey, PendingLookup> thisTurn() {
        Map<PageKey, PendingLookup> gathered = thisTurn.get();
        if (gathered.isEmpty()) {
            Threads.soon(() -> {
                thisTurn.remove();
                gathered.values().stream()
                        .collect(Collectors.groupingBy(
                                pending -> pending.key().site().chain()))
                        .forEach((chain, lookups) -> queueOf(chain).add(lookups));
            });
        }
        return gathered;
    }

    private LookupQueue queueOf(ChainId chain) {
        return queues.computeIfAbsent(chain, same -> new LookupQueue(batch -> call(batch, BYTES_IN_A_CALL)));
    }

    private Uni<Response> call(List<PendingLookup> batch, int room) {
        ChainId chain = batch.get(0).key().site().chain();
        List<String> keys = new ArrayList<>(List.of(Keys.state(chain), Keys.auditsPrefix(chain)));
        List<Object> arguments = new ArrayList<>(List.of(epochs.next(), Keys.marksPrefix(chain), room));
        for (PendingLookup pending : batch) {
            keys.add(Keys.page(pending.key().site(), pending.key().resource()));
            arguments.add(pending.key().site().asContract().contract());
            arguments.add(pending.held().map(Page::digest).orElse(""));
            arguments.add(pending.toAudit() ? pending.key().resource() : "");
        }
        return redis.run(LOOKUP, keys, arguments).invoke(reply -> {
            ChainState state = ChainState.of(reply.get(0));
            for (int i = 0; i < batch.size(); i++) {
                try {
                    settle(batch.get(i), state, reply.get(i + 1));
                } catch (RuntimeException ofThisOneAlone) {
                    batch.get(i).fail(ofThisOneAlone);
                }
            }
        });
    }

    private void settle(PendingLookup pending, ChainState state, Response result) {
        String outcome = result.get(1).toString();
        if (outcome.equals("no-room")) {
            askAlone(pending, result.get(2).toInteger());
            return;
        }
        boolean found = outcome.equals("found");
        Optional<Entry> entry = found ? Optional.of(entryIn(result, pending.held())) : Optional.empty();
        entry.ifPresent(it -> noteInUse(pending.key(), it.page()));
        pending.complete(new Lookup(
                state,
                result.get(0).toString(),
                entry,
                found ? wildcardsIn(result) : List.of(),
                !outcome.equals("none")));
    }

    private void askAlone(PendingLookup pending, int size) {
        if (size <= BYTES_IN_A_CALL) {
            // Not by the queue, where others could take its room again and again.
            call(List.of(pending), BYTES_IN_A_CALL).subscribe().with(answered -> {}, pending::fail);
        } else {
            largeBodies.fetch(pending, size);
        }
    }

    private static Entry entryIn(Response found, Optional<Page> held) {
        Entry entry = StoredEntry.read(
                found.get(2).toString(),
                digest -> held.filter(page -> page.digest().equals(digest))
                        .map(Page::body)
                        .orElseGet(() -> Bytes.wrap(found.get(3).toBytes())));
        // The held page itself stays, since it is by that object that a body is known to be in use.
        return held.filter(entry.page()::equals).map(entry::withPage).orElse(entry);
    }

    private static List<Lookup.Wildcard> wildcardsIn(Response found) {
        List<Lookup.Wildcard> wildcards = new ArrayList<>();
        found.get(4)
                .forEach(pair -> wildcards.add(new Lookup.Wildcard(
                        new Address(pair.get(0).toString()),
                        new PathPattern(pair.get(1).toString()))));
        return wildcards;
    }
}
