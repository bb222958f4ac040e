package dev.lintel.functions.wttp;

import dev.lintel.functions.cache.PageCache;
import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.Replies;
import dev.lintel.functions.site.Blocklist;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.site.SiteReaders;
import dev.lintel.protocols.wttp.WttpProtocol;
import dev.lintel.protocols.wttp.WttpSource;
import dev.lintel.protocols.wttp.WttpUrl;
import dev.lintel.service.http.Query;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.Optional;

/** {@code GET /v1/wttp/{chain}/{site}/locate} and {@code /permissions}. */
@Singleton
class WttpRoutes implements ApiFeature {
    private final Chains chains;
    private final WttpProtocol wttp;
    private final PageCache cache;
    private final WttpFiles files;
    private final FillLimiter limiter;
    private final Blocklist blocklist;

    WttpRoutes(
            Chains chains,
            SiteReaders readers,
            PageCache cache,
            WttpFiles files,
            FillLimiter limiter,
            Blocklist blocklist) {
        this.blocklist = blocklist;
        this.chains = chains;
        this.wttp = readers.of(WttpProtocol.class);
        this.cache = cache;
        this.files = files;
        this.limiter = limiter;
    }

    @Override
    public void declare(ApiRoutes routes) {
        routes.get("/v1/wttp/{chain}/{site}/locate", this::locate)
                .get("/v1/wttp/{chain}/{site}/permissions", this::permissions);
    }

    /** The same as the LOCATE method, for clients that cannot send one. */
    private Uni<?> locate(HttpServerRequest request) {
        Query query = new Query(request, "path", "range");
        Runnable admit = () -> limiter.admit(request);
        return source(request, query)
                .chain(source -> cache.get(source, new PageCache.Reader(admit, any -> true, anySize -> {}))
                        .map(WttpFiles::whole)
                        .chain(answer -> Layouts.describe(
                                answer.page(), files.open(source, answer, admit), query.text("range"))))
                .invoke(json -> Replies.json(request, json));
    }

    private Uni<?> permissions(HttpServerRequest request) {
        Query query = new Query(request, "path", "account");
        Address account =
                query.parsed("account", Address::tryParse, "an address").orElseThrow(() -> Query.missing("account"));
        limiter.admit(request);
        return source(request, query)
                .chain(source -> wttp.permissions(source, account))
                .invoke(found -> Replies.json(request, PermissionsView.of(found)));
    }

    private Uni<WttpSource> source(HttpServerRequest request, Query query) {
        String path = query.parsed(
                        "path", text -> Optional.of(text).filter(it -> it.startsWith("/")), "a path that begins with /")
                .orElseThrow(() -> Query.missing("path"));
        String site = request.getParam("site");
        ChainId chain = chains.named(request.getParam("chain"));
        blocklist.check(site, chain.toString());
        return wttp.locate(new WttpUrl(site, chain, path), () -> limiter.admit(request))
                .invoke(source -> blocklist.check(source.id()));
    }
}
