package dev.lintel.functions.subscriptions;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.store.webhooks.Subscription;
import dev.lintel.store.webhooks.Subscriptions;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A subscription, as the API shows it.
 *
 * @param confirmations a number, or the word {@code finalized}
 * @param secret only in the answer that makes it
 */
record SubscriptionView(
        String id,
        String url,
        List<String> types,
        @Nullable ChainId chainId,
        @Nullable Address contract,
        @Nullable Address publisher,
        Object confirmations,
        @Nullable Address owner,
        String createdAt,
        @Nullable String disabledReason,
        String status,
        @Nullable String secret) {
    static SubscriptionView of(Subscriptions.Stored stored) {
        return of(stored, null);
    }

    static SubscriptionView of(Subscriptions.Stored stored, @Nullable String secret) {
        Subscription it = stored.subscription();
        return new SubscriptionView(
                it.id(),
                it.url(),
                it.types(),
                it.chainId(),
                it.contract(),
                it.publisher(),
                it.confirmations() == Subscription.FINALIZED ? "finalized" : it.confirmations(),
                it.owner(),
                Instant.ofEpochMilli(it.createdAt()).toString(),
                stored.reason().orElse(null),
                stored.status(),
                secret);
    }
}
