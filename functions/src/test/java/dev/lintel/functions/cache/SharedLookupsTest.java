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
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SharedLookupsTest {
    private static final Site SITE = new Site(ChainId.of(1), Address.STRANGER);

    private Instant now = Instant.EPOCH;
    private final AtomicInteger sent = new AtomicInteger();
    private final List<Throwable> refusals = new ArrayList<>();

    /** A Redis that never answers. */
    private final SharedLookups lookups = new SharedLookups(
            new ChainViews(
                    new PageStore((script, keys, arguments) -> {
                        sent.incrementAndGet();
                        return Uni.createFrom().nothing();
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

        assertThat(sent).hasValue(513);
    }

    private void ask(String client, String page) {
        lookups.of(new PageKey(SITE, page), PageStore.ANY_SIZE)
                .subscribe()
                .with(Parties.of(client).context(), found -> {}, refusals::add);
    }
}
