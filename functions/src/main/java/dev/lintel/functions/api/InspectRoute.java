package dev.lintel.functions.api;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.lintel.functions.cache.PageCache;
import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.Replies;
import dev.lintel.functions.site.Trust;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.site.SiteReader;
import dev.lintel.protocols.site.SiteReaders;
import dev.lintel.service.http.Query;
import dev.lintel.settings.Settings;
import dev.lintel.store.cache.AuditStore;
import dev.lintel.store.cache.PageKey;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;

/** {@code GET /v1/inspect}: how a URL resolves, without making the call or changing the cache. */
@Singleton
class InspectRoute implements ApiFeature {
    private final SiteReaders readers;
    private final Trust trust;
    private final PageCache cache;
    private final AuditStore audits;
    private final boolean audited;
    private final FillLimiter limiter;

    private record Inspection(String url, @JsonUnwrapped Object ofProtocol, CacheReport cache) {}

    InspectRoute(
            SiteReaders readers,
            Trust trust,
            PageCache cache,
            AuditStore audits,
            FillLimiter limiter,
            Settings settings) {
        this.audits = audits;
        this.audited = settings.cache().audits();
        this.readers = readers;
        this.trust = trust;
        this.cache = cache;
        this.limiter = limiter;
    }

    @Override
    public void declare(ApiRoutes routes) {
        routes.get("/v1/inspect", this::handle);
    }

    private Uni<?> handle(HttpServerRequest request) {
        String text = new Query(request, "url").text("url").orElseThrow(() -> Query.missing("url"));
        limiter.admit(request);
        UrlParts url = readers.split(text);
        return trust.read(
                        url,
                        false,
                        () -> true,
                        way -> inspect(way, way.readers().of(url.scheme()), url))
                .invoke(found -> Replies.json(request, found));
    }

    private <U, S extends Source> Uni<Inspection> inspect(Trust.Way way, SiteReader<U, S> reader, UrlParts parts) {
        U url = reader.urlOf(parts);
        return reader.locate(url, () -> {})
                .chain(source -> cache.inspect(way.cached(source))
                        .chain(outlook -> Uni.combine()
                                .all()
                                .unis(
                                        reader.inspect(source, outlook.snapshot()),
                                        audits.recordOf(PageKey.of(way.cached(source)))
                                                .onFailure(Scripts.FAILURE)
                                                .recoverWithItem(AuditStore.AuditRecord.NONE))
                                .with((own, found) ->
                                        new Inspection(url.toString(), own, CacheReport.of(outlook, found, audited)))));
    }
}
