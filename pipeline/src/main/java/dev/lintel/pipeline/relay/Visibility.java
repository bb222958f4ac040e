package dev.lintel.pipeline.relay;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.PageStore;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;

/** Says whether every instance now serves the state after a block. */
record Visibility(PageStore pages, Freshness freshness) {
    /**
     * While the cache is trusted, the applied head must have reached the block. While it is not, pages come from the node,
     * but a lease from before the block could still arrive, so that has to have run out.
     *
     * @param age how long ago the block was seen
     */
    Uni<Boolean> shows(ChainId chain, BlockRef block, Duration age, Function<BlockRef, Uni<Boolean>> isCanonical) {
        return pages.state(chain)
                .map(freshness::trustedHead)
                .onFailure(Scripts.FAILURE)
                .recoverWithItem(Optional.empty())
                .chain(applied -> applied.filter(head -> head.number() >= block.number())
                        .map(isCanonical)
                        .orElseGet(() -> Uni.createFrom()
                                .item(applied.isEmpty() && age.compareTo(freshness.maxStaleness()) > 0)))
                .call(shows -> shows
                        ? Threads.pause(ChainState.SETTLED)
                        : Uni.createFrom().voidItem());
    }
}
