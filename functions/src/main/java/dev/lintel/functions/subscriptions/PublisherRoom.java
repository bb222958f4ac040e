package dev.lintel.functions.subscriptions;

import static java.util.Objects.requireNonNull;

import dev.lintel.functions.http.Proxies;
import dev.lintel.functions.relay.RelayNodes;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.esp.EspRegistries;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.Settings;
import dev.lintel.store.ledger.Accounts;
import dev.lintel.store.webhooks.Quota;
import dev.lintel.store.webhooks.Subscription;
import dev.lintel.store.webhooks.Subscriptions;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.stream.Stream;

/** Makes a subscription if its publisher has room for it, and says why if not. */
@Singleton
class PublisherRoom {
    private static final int MOST_FOR_A_PUBLISHER = 20;

    private final Subscriptions subscriptions;
    private final Accounts accounts;
    private final RelayNodes nodes;
    private final Map<ChainId, EspRegistries.Deployment> registries;
    private final Proxies proxies;
    private final int all;

    PublisherRoom(
            Subscriptions subscriptions,
            Accounts accounts,
            RelayNodes nodes,
            ChainSettings chains,
            Proxies proxies,
            Settings settings) {
        this.subscriptions = subscriptions;
        this.accounts = accounts;
        this.nodes = nodes;
        this.registries = chains.esp();
        this.proxies = proxies;
        this.all = settings.webhooks().forPublishers();
    }

    /** The chains are asked about an owner only once the room for unproven ones has run out. */
    Uni<Quota.Verdict> create(HttpServerRequest request, Subscription subscription, String secret) {
        Quota quota =
                new Quota(MOST_FOR_A_PUBLISHER, all, proxies.visitor(request).client(), false);
        return subscriptions
                .create(subscription, secret, quota)
                .chain(verdict -> verdict != Quota.Verdict.NO_ROOM_UNPROVEN
                        ? Uni.createFrom().item(verdict)
                        : isProven(subscription)
                                .chain(proven -> proven
                                        ? subscriptions.create(subscription, secret, quota.withProof())
                                        : Uni.createFrom().item(verdict)))
                .invoke(this::requireGranted);
    }

    /** On the subscription's chain or, if it names none, on any that has a registry. */
    private Uni<Boolean> isProven(Subscription subscription) {
        Address owner = requireNonNull(subscription.owner());
        Stream<ChainId> chains =
                subscription.chainId() == null ? registries.keySet().stream() : Stream.of(subscription.chainId());
        return Multi.createFrom()
                .iterable(chains.filter(nodes.byChain()::containsKey)
                        .flatMap(chain -> signsOf(owner, chain))
                        .toList())
                .onItem()
                .transformToUniAndConcatenate(sign -> sign)
                .filter(found -> found)
                .toUni()
                .replaceIfNullWith(false);
    }

    /** It has earned a royalty, sent a transaction, or has funds. */
    private Stream<Uni<Boolean>> signsOf(Address account, ChainId chain) {
        Mempool node = nodes.of(chain).mempool();
        return Stream.concat(
                Stream.ofNullable(registries.get(chain))
                        .map(deployment -> accounts.totals(new Site(chain, deployment.registry()), account)
                                .map(totals -> totals.royalties().signum() > 0)),
                Stream.of(
                        node.nonce(account, BlockTag.LATEST).map(sent -> sent > 0),
                        node.balance(account, BlockTag.LATEST).map(wei -> wei.signum() > 0)));
    }

    private void requireGranted(Quota.Verdict verdict) {
        switch (verdict) {
            case GRANTED -> {}
            case OWNER_HAS_MOST ->
                throw Problem.CONFLICT.because("A publisher can have " + MOST_FOR_A_PUBLISHER + " subscriptions.");
            case NO_ROOM ->
                throw Problem.CONFLICT.because(
                        "This gateway takes " + all
                                + " subscriptions from all publishers, and this publisher or client has no share of them left.");
            case NO_ROOM_UNPROVEN ->
                throw Problem.CONFLICT.because(
                        "What is left of this gateway's subscriptions is for accounts that have funds, have sent a transaction or have earned a royalty.");
        }
    }
}
