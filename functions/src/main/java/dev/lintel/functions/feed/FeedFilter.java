package dev.lintel.functions.feed;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.schemas.CacheInvalidated;
import dev.lintel.store.feed.FeedStore;
import java.util.Optional;
import java.util.function.Predicate;

/** Which events a reader wants. An event for a whole chain is for every contract on it. */
record FeedFilter(Optional<ChainId> chain, Optional<Address> contract) implements Predicate<FeedStore.Item> {
    @Override
    public boolean test(FeedStore.Item item) {
        CacheInvalidated event = item.event().data();
        return chain.map(event.chainId()::equals).orElse(true)
                && (event.contract() == null
                        || contract.map(wanted -> wanted.equals(event.contract()))
                                .orElse(true));
    }
}
