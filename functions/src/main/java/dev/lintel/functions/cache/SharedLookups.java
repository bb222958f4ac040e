package dev.lintel.functions.cache;

import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.protocols.runtime.Parties;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.Lookup;
import dev.lintel.store.cache.PageKey;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntConsumer;

/** Looks pages up in Redis. All who ask for one page at about the same time share a lookup, so a crowd costs what one does. */
final class SharedLookups {
    /** With a longer queue, Redis would seem to be away, and every hit would become a miss as well. */
    private static final int MOST_AT_ONCE = 768;

    /** {@code known} is what this instance knew of the chain when it was sent. */
    private record Sent(Instant at, Optional<ChainState> known, CompletableFuture<Optional<Lookup>> answer) {}

    private final ChainViews views;
    private final MemoryTier memory;
    private final FairShare room = new FairShare(MOST_AT_ONCE);
    private final Map<PageKey, Sent> underWay = new ConcurrentHashMap<>();

    SharedLookups(ChainViews views, MemoryTier memory) {
        this.views = views;
        this.memory = memory;
    }

    /** Empty while Redis is unavailable. {@code beforeLargeBody} refuses a body of some size by throwing. */
    Uni<Optional<Lookup>> of(PageKey key, IntConsumer beforeLargeBody) {
        return Parties.with(parties -> {
            Sent mine = new Sent(views.now(), views.lastKnown(key.site().chain()), new CompletableFuture<>());
            Sent shared = underWay.merge(key, mine, (theirs, same) -> mayJoin(theirs, mine) ? theirs : mine);
            if (!shared.equals(mine)) {
                // A refusal was for the one who sent it, and another may have the room.
                return Uni.createFrom()
                        .completionStage(shared.answer.copy())
                        .onFailure()
                        .recoverWithUni(() -> send(key, beforeLargeBody));
            }
            send(key, beforeLargeBody)
                    .onTermination()
                    .invoke(() -> underWay.remove(key, mine))
                    .subscribe()
                    .with(parties.context(), mine.answer::complete, mine.answer::completeExceptionally);
            return Uni.createFrom().completionStage(mine.answer.copy());
        });
    }

    private Uni<Optional<Lookup>> send(PageKey key, IntConsumer beforeLargeBody) {
        return room.holding(
                1,
                () -> Problem.OVERLOADED.because(
                        "This gateway has more requests than it can look up.", Duration.ofSeconds(1)),
                () -> views.lookupToServe(
                        key, memory.get(key).map(held -> held.entry().page()), beforeLargeBody));
    }

    /** Its answer must be no older than the memory tier may be, nor than what this instance has learned since. */
    private static boolean mayJoin(Sent earlier, Sent later) {
        return !later.at.isBefore(earlier.at)
                && later.at.isBefore(earlier.at.plus(ChainState.RECHECK))
                && earlier.known.map(ChainState::version).equals(later.known.map(ChainState::version))
                && earlier.known.flatMap(ChainState::head).equals(later.known.flatMap(ChainState::head));
    }
}
