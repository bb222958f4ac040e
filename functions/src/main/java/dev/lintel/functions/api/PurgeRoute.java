package dev.lintel.functions.api;

import dev.lintel.functions.http.ApiBodies;
import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.JsonBody;
import dev.lintel.functions.http.Replies;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.reuse.PathPattern;
import dev.lintel.protocols.site.SiteProtocol;
import dev.lintel.protocols.site.SiteProtocols;
import dev.lintel.schemas.CacheInvalidated;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.Notice;
import dev.lintel.service.http.OperatorToken;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.Invalidations;
import dev.lintel.store.feed.FeedStore;
import dev.lintel.store.webhooks.Dispatch;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** {@code POST /v1/cache/purge}: clears paths as an event would, and answers once every instance knows. */
@Singleton
class PurgeRoute implements ApiFeature {
    private final OperatorToken token;
    private final Chains chains;
    private final Invalidations invalidations;
    private final FeedStore feed;
    private final Dispatch dispatch;
    private final ApiBodies bodies;

    PurgeRoute(
            OperatorToken token,
            Chains chains,
            Invalidations invalidations,
            FeedStore feed,
            Dispatch dispatch,
            ApiBodies bodies) {
        this.token = token;
        this.chains = chains;
        this.invalidations = invalidations;
        this.feed = feed;
        this.dispatch = dispatch;
        this.bodies = bodies;
    }

    @Override
    public void declare(ApiRoutes routes) {
        routes.post("/v1/cache/purge", this::handle);
    }

    private Uni<?> handle(HttpServerRequest request) {
        token.require(request);
        return bodies.read(request, List.of("chainId", "contract", "paths"))
                .chain(body -> purge(site(body), body.strings("paths")))
                .onItem()
                .delayIt()
                .by(ChainState.SETTLED)
                .call(event -> dispatch.toAll(Notice.of(event)))
                .invoke(event -> Replies.json(request, event));
    }

    private SiteId site(JsonBody body) {
        String chain = body.scalar("chainId", Optional::of, "a chain id");
        Optional<SiteProtocol.AccountForm> own = SiteProtocols.ALL.stream()
                .flatMap(protocol -> protocol.accountsOn(chain).stream())
                .findFirst();
        if (own.isPresent()) {
            return body.scalar("contract", own.get().parser(), own.get().expected());
        }
        return new Site(
                chains.require(body.scalar("chainId", KnownChain::idOf, "a chain id")),
                body.scalar("contract", Address::tryParse, "an address"));
    }

    private Uni<CloudEvent<CacheInvalidated>> purge(SiteId site, List<String> paths) {
        return invalidations
                .purge(site, paths.stream().flatMap(PurgeRoute::patterns).toList())
                .map(state -> EventType.CACHE_INVALIDATED.create(
                        "purge:" + UUID.randomUUID(),
                        site.chain(),
                        state.now(),
                        new CacheInvalidated(
                                site.chain(),
                                state.head().map(BlockRef::number).orElse(null),
                                state.head().map(BlockRef::hash).orElse(null),
                                null,
                                site.asContract().contract(),
                                paths,
                                CacheInvalidated.Reason.PURGE)))
                .call(event -> feed.append(event.id(), List.of(event)));
    }

    /** An event's bad path is ignored, but an operator is told. */
    private static Stream<PathPattern> patterns(String path) {
        if (PathPattern.parse(path).isEmpty() || !(path.startsWith("/") || path.equals("*"))) {
            throw Problem.BAD_REQUEST.because("The field paths has " + Text.quote(path)
                    + ". A path is * or begins with /, and a * in it stands for a whole segment or value.");
        }
        return PathPattern.readingsOf(path).stream();
    }
}
