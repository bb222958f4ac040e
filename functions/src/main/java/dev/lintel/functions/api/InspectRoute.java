package dev.lintel.functions.api;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.lintel.functions.cache.PageCache;
import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.Replies;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.site.SiteReader;
import dev.lintel.protocols.site.SiteReaders;
import dev.lintel.service.http.Query;
import dev.lintel.store.cache.Entry;
import dev.lintel.store.cache.Page;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code GET /v1/inspect}: how a URL resolves, without making the call or changing the cache. */
@Singleton
class InspectRoute implements ApiFeature {
    private final SiteReaders readers;
    private final PageCache cache;
    private final FillLimiter limiter;

    private record Inspection(String url, @JsonUnwrapped Object ofProtocol, CacheReport cache) {}

    private record CacheReport(
            String state,
            boolean trusted,
            @JsonUnwrapped @Nullable StoredPage page) {}

    private record StoredPage(String reuse, long blockNumber, int status, int size, List<String> clearedBy) {
        static StoredPage of(Entry entry) {
            Page page = entry.page();
            return new StoredPage(
                    Text.word(entry.reuse().kind()),
                    page.blockNumber(),
                    page.status(),
                    page.body().size(),
                    entry.reuse().dependencies().stream()
                            .map(on -> on.contract() + on.path().text())
                            .sorted()
                            .toList());
        }
    }

    InspectRoute(SiteReaders readers, PageCache cache, FillLimiter limiter) {
        this.readers = readers;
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
        return inspect(readers.of(url.scheme()), url).invoke(found -> Replies.json(request, found));
    }

    private <U, S extends Source> Uni<Inspection> inspect(SiteReader<U, S> reader, UrlParts parts) {
        U url = reader.urlOf(parts);
        return reader.locate(url, () -> {})
                .chain(source -> cache.inspect(source)
                        .chain(outlook -> reader.inspect(source, outlook.snapshot())
                                .map(own -> new Inspection(
                                        url.toString(),
                                        own,
                                        new CacheReport(
                                                outlook.status().word(),
                                                outlook.trusted(),
                                                outlook.entry()
                                                        .map(StoredPage::of)
                                                        .orElse(null))))));
    }
}
