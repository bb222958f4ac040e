package dev.lintel.store.cache;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.reuse.PathPattern;
import dev.lintel.protocols.runtime.Gate;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.UniEmitter;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;

/**
 * Asks Redis for pages. All that an event loop asks for in one turn shares a call for each chain, so a lone lookup waits
 * for nothing and a crowd of them costs little more than one.
 */
final class Lookups {
    private static final Script LOOKUP = Script.of(Lookups.class, "state.lua", "validity.lua", "lookup.lua");

    /** Redis does nothing else during a call, so both its pages and its bytes are bounded. */
    private static final int PAGES_IN_A_CALL = 32;

    private static final int BYTES_IN_A_CALL = 1 << 20;

    private record Wanted(
            PageKey key,
            Optional<Page> held,
            IntConsumer beforeLargeBody,
            List<UniEmitter<? super PageStore.Lookup>> askers) {
        void fail(Throwable failure) {
            askers.forEach(asker -> asker.fail(failure));
        }
    }

    private final Scripts redis;
    private final Epochs epochs;

    @SuppressWarnings("ThreadLocalUsage") // A process has one store.
    private final ThreadLocal<Map<PageKey, Wanted>> thisTurn = ThreadLocal.withInitial(LinkedHashMap::new);

    /** The client makes several copies of what it receives, so large bodies come one at a time. */
    private final Gate largeBodies = new Gate(
            1,
            128,
            Duration.ofSeconds(5),
            why -> Problem.OVERLOADED.because("Too many large files are being looked up.", Duration.ofSeconds(5)));

    /** Large pages that someone in this process still has. They are not fetched again, and their readers share one body. */
    private final Cache<PageKey, Page> inUse =
            Caffeine.newBuilder().weakValues().executor(Runnable::run).build();

    Lookups(Scripts redis, Epochs epochs) {
        this.redis = redis;
        this.epochs = epochs;
    }

    Uni<PageStore.Lookup> of(PageKey key, Optional<Page> held, IntConsumer beforeLargeBody) {
        return Uni.createFrom().emitter(asker -> {
            if (Threads.isOnEventLoop()) {
                thisTurn()
                        .computeIfAbsent(key, first -> new Wanted(key, held, beforeLargeBody, new ArrayList<>()))
                        .askers
                        .add(asker);
            } else {
                send(List.of(new Wanted(key, held, beforeLargeBody, List.of(asker))));
            }
        });
    }

    void noteInUse(PageKey key, Page page) {
        if (page.body().size() > BYTES_IN_A_CALL) {
            inUse.put(key, page);
        }
    }

    private Map<PageKey, Wanted> thisTurn() {
        Map<PageKey, Wanted> gathered = thisTurn.get();
        if (gathered.isEmpty()) {
            Threads.soon(() -> {
                thisTurn.remove();
                gathered.values().stream()
                        .collect(Collectors.groupingBy(
                                wanted -> wanted.key.site().chain()))
                        .values()
                        .forEach(this::send);
            });
        }
        return gathered;
    }

    private void send(List<Wanted> ofOneChain) {
        for (int from = 0; from < ofOneChain.size(); from += PAGES_IN_A_CALL) {
            List<Wanted> batch = ofOneChain.subList(from, Math.min(ofOneChain.size(), from + PAGES_IN_A_CALL));
            call(batch, BYTES_IN_A_CALL)
                    .subscribe()
                    .with(done -> {}, failure -> batch.forEach(wanted -> wanted.fail(failure)));
        }
    }

    private Uni<Response> call(List<Wanted> batch, int room) {
        ChainId chain = batch.get(0).key.site().chain();
        List<String> keys = new ArrayList<>(List.of(Keys.state(chain)));
        List<Object> arguments = new ArrayList<>(List.of(epochs.next(), Keys.marksPrefix(chain), room));
        for (Wanted wanted : batch) {
            keys.add(Keys.page(wanted.key.site(), wanted.key.resource()));
            arguments.add(wanted.key.site().contract());
            arguments.add(wanted.held.map(Page::digest).orElse(""));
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

    private void settle(Wanted wanted, ChainState state, Response result) {
        String outcome = result.get(1).toString();
        if (outcome.equals("no-room")) {
            askAlone(wanted, result.get(2).toInteger());
            return;
        }
        Optional<Entry> entry = outcome.equals("found") ? intactEntry(wanted, result) : Optional.empty();
        entry.ifPresent(it -> noteInUse(wanted.key, it.page()));
        PageStore.Lookup lookup = new PageStore.Lookup(
                state, result.get(0).toString(), entry, entry.isEmpty() && !outcome.equals("none"));
        wanted.askers.forEach(asker -> asker.complete(lookup));
    }

    private void askAlone(Wanted wanted, int size) {
        if (size <= BYTES_IN_A_CALL) {
            send(List.of(wanted));
            return;
        }
        Wanted now = withCopyInUse(wanted);
        if (now.held.isPresent() && !now.held.equals(wanted.held)) {
            send(List.of(now));
        } else {
            wanted.beforeLargeBody.accept(size);
            // One who is ahead in the queue may be fetching the same page.
            largeBodies
                    .run(() -> call(List.of(withCopyInUse(wanted)), size))
                    .subscribe()
                    .with(done -> {}, wanted::fail);
        }
    }

    private Wanted withCopyInUse(Wanted wanted) {
        return new Wanted(
                wanted.key, Optional.ofNullable(inUse.getIfPresent(wanted.key)), wanted.beforeLargeBody, wanted.askers);
    }

    /** Wildcards are matched here and not in Lua, so that there is one matcher. */
    private static Optional<Entry> intactEntry(Wanted wanted, Response found) {
        Entry entry = StoredEntry.read(
                found.get(2).toString(),
                wanted.key.site(),
                digest -> wanted.held
                        .filter(page -> page.digest().equals(digest))
                        .map(Page::body)
                        .orElseGet(() -> Bytes.wrap(found.get(3).toBytes())));
        for (Response wildcard : found.get(4)) {
            Address contract = new Address(wildcard.get(0).toString());
            PathPattern pattern = new PathPattern(wildcard.get(1).toString());
            if (entry.reuse().dependencies().stream()
                    .anyMatch(on -> on.contract().equals(contract) && pattern.matches(on.path()))) {
                return Optional.empty();
            }
        }
        // The held page itself stays, since it is by that object that a body is known to be in use.
        Page page = wanted.held.filter(entry.page()::equals).orElse(entry.page());
        return Optional.of(new Entry(page, entry.reuse(), entry.version(), entry.block(), entry.readAt()));
    }
}
