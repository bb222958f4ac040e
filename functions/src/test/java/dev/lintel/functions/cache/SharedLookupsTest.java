package dev.lintel.functions.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.Parties;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.PageKey;
import dev.lintel.store.cache.PageStore;
import dev.lintel.store.follow.RequestedChains;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Response;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SharedLookupsTest {
    private static final Site SITE = new Site(ChainId.of(1), Address.STRANGER);

    private Instant now = Instant.EPOCH;
    private final AtomicInteger sent = new AtomicInteger();
    private final List<Throwable> refusals = new ArrayList<>();

    private final CompletableFuture<Response> reply = new CompletableFuture<>();
    private final List<CompletableFuture<?>> asked = new ArrayList<>();

    /** A Redis that holds its reply back. A call's keys are two of its chain's, and one for each page. */
    private final SharedLookups lookups = new SharedLookups(
            new ChainViews(
                    new PageStore((script, keys, arguments) -> {
                        sent.addAndGet(keys.size() - 2);
                        return Uni.createFrom().completionStage(reply);
                    }),
                    new RequestedChains(Scripts.NONE),
                    () -> now),
            new MemoryTier(0));

    @Test
    void aCrowdSharesOneLookupForAsLongAsItsAnswerWouldBeFresh() {
        IntStream.range(0, 1500).forEach(i -> ask("crowd", "page"));
        assertThat(sent).hasValue(1);

        now = now.plus(ChainState.RECHECK);
        ask("crowd", "page");

        assertThat(sent).hasValue(2);
        assertThat(refusals).isEmpty();
    }

    @Test
    void oneClientsFloodLeavesRoomForAnothersLookup() {
        IntStream.range(0, 1500).forEach(i -> ask("flood", "page " + i));
        assertThat(refusals).hasSize(1500 - 512).allMatch(LintelException.of(Problem.OVERLOADED));

        ask("other", "another page");
        reply.completeExceptionally(Problem.UNAVAILABLE.because("Redis is unavailable."));
        asked.forEach(CompletableFuture::join);

        assertThat(sent).hasValue(513);
        assertThat(refusals).hasSize(1500 - 512);
    }

    private void ask(String client, String page) {
        asked.add(lookups.of(new PageKey(SITE, page), PageStore.ANY_SIZE)
                .onFailure()
                .invoke(refusal -> refusals.add(refusal))
                .onFailure()
                .recoverWithNull()
                .subscribeAsCompletionStage(Parties.of(client).context()));
    }
}
